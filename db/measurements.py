"""Selecting measurements with their verdicts, in order of time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import sqlalchemy as sa

from db.queries import is_published
from db.records import MeasurementRecord, VerdictRecord
from db.schema import event, measurement, verdict

VOID = "void"
_ROWS_PER_FETCH = 2000

_void_reason = (
    sa.select(event.c.reason)
    .where(event.c.subject == measurement.c.id, event.c.kind == VOID)
    .limit(1)
    .scalar_subquery()
)
_COLUMNS: dict[str, sa.ColumnElement[Any]] = {
    **{column.name: column for column in verdict.c},
    **{column.name: column for column in measurement.c},
    "void_reason": _void_reason,
}


@dataclass(frozen=True, kw_only=True)
class Filter:
    id: str | None = None
    ids: Sequence[str] | None = None
    standard_ids: tuple[str, ...] | None = None
    lot: str | None = None
    job: str | None = None
    sample: str | None = None
    operator: str | None = None
    outcome: str | None = None
    since: str | None = None
    before: str | None = None
    with_voided: bool = True


class Graded(NamedTuple):
    measurement: MeasurementRecord
    verdict: VerdictRecord
    void_reason: str | None


def graded(
    connection: sa.Connection,
    wanted: Filter,
    *,
    newest_first: bool = False,
    after: Graded | None = None,
    limit: int | None = None,
) -> Iterator[Graded]:
    """Streamed. `after` continues from a row of an earlier call, at a cost that does not grow with depth."""
    query = _select(wanted, *measurement.c, *verdict.c, _void_reason)
    order = _order(wanted)
    if after is not None:
        last = after.verdict if _leading(wanted) is verdict else after.measurement
        here, there = sa.tuple_(*order), (last.measured_at, last.seq, last.station)
        query = query.where(here < there if newest_first else here > there)
    query = query.order_by(*(column.desc() if newest_first else column for column in order)).limit(limit)

    measurement_names, verdict_names = measurement.c.keys(), verdict.c.keys()
    for row in connection.execute(query.execution_options(yield_per=_ROWS_PER_FETCH)):
        yield Graded(
            MeasurementRecord(**dict(zip(measurement_names, row, strict=False))),
            VerdictRecord(**dict(zip(verdict_names, row[len(measurement_names) :], strict=False))),
            row[-1],
        )


def column_blocks(
    connection: sa.Connection, wanted: Filter, names: Sequence[str], rows_per_block: int
) -> Iterator[dict[str, tuple[Any, ...]]]:
    """A few columns of very many rows, oldest first, with no object made for a row."""
    query = _select(wanted, *(_COLUMNS[name] for name in names)).order_by(*_order(wanted))
    for rows in connection.execute(query.execution_options(yield_per=rows_per_block)).partitions():
        yield dict(zip(names, zip(*rows, strict=True), strict=True))


def count(connection: sa.Connection, wanted: Filter) -> int:
    return connection.scalar(_select(wanted, sa.func.count())) or 0


def lots(connection: sa.Connection, limit: int | None) -> list[str]:
    """Last measured first. It hops from lot to lot along the index, and never reads a whole lot."""
    lot = measurement.c.lot
    hops = sa.select(sa.func.min(lot).label("lot")).where(lot > "").cte("hops", recursive=True)
    following = sa.select(sa.func.min(lot)).where(lot > hops.c.lot).scalar_subquery()
    hops = hops.union_all(sa.select(following).where(hops.c.lot.is_not(None)))
    last_time = (
        sa.select(measurement.c.measured_at)
        .where(lot == hops.c.lot, is_published(measurement))
        .order_by(measurement.c.measured_at.desc())
        .limit(1)
        .scalar_subquery()
    )
    query = sa.select(hops.c.lot).where(last_time.is_not(None)).order_by(last_time.desc()).limit(limit)
    return list(connection.scalars(query))


def _leading(wanted: Filter) -> sa.Table:
    """The table whose index gives the order, so that a page never needs a sort of the whole log."""
    narrowed = (wanted.id, wanted.lot, wanted.job, wanted.sample)
    return verdict if wanted.outcome is not None and all(part is None for part in narrowed) else measurement


def _order(wanted: Filter) -> tuple[sa.ColumnElement[Any], ...]:
    columns = _leading(wanted).c
    return columns.measured_at, columns.seq, columns.station


def _select(wanted: Filter, *columns: sa.ColumnElement[Any]) -> sa.Select[*tuple[Any, ...]]:
    query = sa.select(*columns).select_from(measurement).where(is_published(measurement))
    if wanted.outcome is not None or any(verdict.c.contains_column(column) for column in columns):
        query = query.join(verdict, verdict.c.measurement_id == measurement.c.id)
    for name in ("id", "lot", "job", "sample", "operator", "outcome"):
        if (value := getattr(wanted, name)) is not None:
            query = query.where(_COLUMNS[name] == value)
    if wanted.ids is not None:
        query = query.where(measurement.c.id.in_(wanted.ids))
    if wanted.standard_ids is not None:
        query = query.where(measurement.c.standard_id.in_(wanted.standard_ids))
    if wanted.since is not None:
        query = query.where(_leading(wanted).c.measured_at >= wanted.since)
    if wanted.before is not None:
        query = query.where(_leading(wanted).c.measured_at < wanted.before)
    if not wanted.with_voided:
        query = query.where(_void_reason.is_(None))
    return query
