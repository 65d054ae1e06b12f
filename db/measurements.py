"""Selecting measurements with their verdicts, in order of time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import sqlalchemy as sa

from db.filters import Filter, Plan, plan_for
from db.queries import is_published
from db.records import MeasurementRecord, VerdictRecord
from db.schema import event, measurement, verdict

__all__ = ["VOID", "Filter", "Graded", "column_blocks", "count", "graded", "lots"]

VOID = "void"
_ROWS_PER_FETCH = 2000
_MORE_THAN_ANY_LOG = 2**31 - 1  # the largest limit that both engines take
_ROWS_TRIED_PER_LOT = 200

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
    if after is not None:
        # Its bound is the tighter one, and an index can start from only one.
        wanted = replace(wanted, before=None) if newest_first else replace(wanted, since=None)
    plan = plan_for(connection, wanted)
    query = _select(plan, *measurement.c, *verdict.c, _void_reason)
    if after is not None:
        last = after.verdict if plan.table is verdict else after.measurement
        here, there = sa.tuple_(*plan.order), (last.measured_at, last.seq, last.station)
        query = query.where(here < there if newest_first else here > there)
    query = query.order_by(*(column.desc() if newest_first else column for column in plan.order))
    query = query.limit(_bounded(limit))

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
    plan = plan_for(connection, wanted)
    # Only paging needs the station to break ties, and sorting by it copies every row.
    query = _select(plan, *(_COLUMNS[name] for name in names)).order_by(*plan.order[:-1])
    for rows in connection.execute(query.execution_options(yield_per=rows_per_block)).partitions():
        yield dict(zip(names, zip(*rows, strict=True), strict=True))


def count(connection: sa.Connection, wanted: Filter) -> int:
    return connection.scalar(_select(plan_for(connection, wanted), sa.func.count())) or 0


def lots(connection: sa.Connection, limit: int | None) -> list[str]:
    """Last measured first."""
    if limit is not None:
        newest = sa.select(measurement.c.lot).where(is_published(measurement))
        newest = newest.order_by(measurement.c.measured_at.desc()).limit(
            _bounded(limit * _ROWS_TRIED_PER_LOT)
        )
        found: dict[str, None] = {}
        with connection.execute(newest) as result:
            for lot in filter(None, result.scalars()):
                found[lot] = None
                if len(found) == limit:
                    return list(found)
    return _lots_by_hopping(connection, _bounded(limit))


def _bounded(limit: int | None) -> int | None:
    return None if limit is None else min(limit, _MORE_THAN_ANY_LOG)


def _lots_by_hopping(connection: sa.Connection, limit: int | None) -> list[str]:
    """From lot to lot along the index, never reading a whole lot."""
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


def _select(plan: Plan, *columns: sa.ColumnElement[Any]) -> sa.Select[*tuple[Any, ...]]:
    query = sa.select(*columns).select_from(measurement).where(is_published(measurement), *plan.conditions)
    if plan.wanted.outcome is not None or any(verdict.c.contains_column(column) for column in columns):
        query = query.join(verdict, verdict.c.measurement_id == measurement.c.id)
    return query if plan.wanted.with_voided else query.where(_void_reason.is_(None))
