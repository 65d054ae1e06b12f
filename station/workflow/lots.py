"""Lots: what their measurements add up to, and what a person decided about them."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from db import measurements, queries
from db.records import RevisionRecord
from station.qc.verdict import RuleResult, Verdict
from station.workflow import history, pieces, supervisor
from station.workflow.analysis.findings import listed
from station.workflow.analysis.strips import failed_sheets
from station.workflow.errors import UsageError
from station.workflow.history import Selection
from station.workflow.logbook import Event, Logbook
from station.workflow.names import did_you_mean, required, tidy
from station.workflow.periods import local_text
from station.workflow.pieces import Lack, piece_name

RELEASE, REJECTION, CONCESSION = "release", "rejection", "concession"
DECISIONS = (RELEASE, REJECTION, CONCESSION)
_DECIDED = {RELEASE: "released", REJECTION: "rejected", CONCESSION: "released by concession"}
_few = partial(listed, most=3)
_LOTS_SUGGESTED_FROM = 200


@dataclass(frozen=True)
class LotSummary:
    """Voided measurements count only in `voided`."""

    lot: str
    standards: tuple[str, ...]
    outcomes: Counter[str]
    voided: int
    mismatched: int
    simulated: int
    mean_delta_e: float | None
    worst_delta_e: float | None
    first: datetime
    last: datetime
    decisions: tuple[Event, ...]  # oldest first; a concession's detail names who `granted_by` it
    failed_strips: tuple[str, ...] = ()  # sheets that break their job's limits on the strip as a whole
    worst_breaches: tuple[RuleResult, ...] = ()  # of each rule that was broken, under any light
    incomplete: tuple[Lack, ...] = ()  # pieces of a job with a standard that was not measured, or is void
    passed_later: tuple[str, ...] = ()  # samples; their first verdict still counts

    @property
    def counted(self) -> int:
        return self.outcomes.total()

    @property
    def not_passed(self) -> int:
        return self.outcomes["fail"] + self.outcomes["undecided"]

    @property
    def passed(self) -> bool:
        return self.counted > 0 and not (self.not_passed or self.failed_strips or self.incomplete)

    @property
    def is_rejected(self) -> bool:
        return bool(self.decisions) and self.decisions[-1].kind == REJECTION

    @property
    def changed_since_decision(self) -> bool:
        """A decision covers only the measurements that it was made on."""
        return bool(self.decisions) and self.decisions[-1].detail["on"] != self.extent

    @property
    def extent(self) -> list[int]:
        return [self.counted, self.voided]

    @property
    def status(self) -> str:
        if not self.decisions:
            return "open"
        return status_text(self.decisions[-1], changed=self.changed_since_decision)

    @property
    def result(self) -> str:
        if not self.counted:
            return "All measurements are void"
        if self.passed:
            whole = "The measurement" if self.counted == 1 else f"All {self.counted} measurements"
            share = "" if self.mismatched == self.counted else f"{self.mismatched} "
            return f"{whole} passed" + f", but {share}not taken like the standard" * bool(self.mismatched)
        return ". ".join(self._faults())

    def _faults(self) -> Iterator[str]:
        sheets = _few([piece_name(sample, "sheet") for sample in self.failed_strips])
        if self.not_passed:
            again = _few(list(map(piece_name, self.passed_later)))
            yield f"{self.not_passed} of {self.counted} did not pass" + (
                again and f"; {again} passed when measured again"
            )
        elif sheets:
            yield f"Every patch passed, but not the control strip of {sheets}"
        if self.incomplete:
            lacks = [f"{piece_name(each.sample)} lacks {_few(each.standards)}" for each in self.incomplete]
            yield f"Incomplete: {_few(lacks, separator='; ')}"

    def fields(self) -> dict[str, str | None]:
        """The summary as labelled lines."""
        cautions = {"void": self.voided, "in unlike conditions": self.mismatched, "simulated": self.simulated}
        return {
            "Lot": self.lot,
            "Result": self.result,
            "Status": self.status,
            "Standards": ", ".join(self.standards),
            "Verdicts": ", ".join(f"{count} {outcome}" for outcome, count in self.outcomes.most_common()),
            "ΔE": f"mean {self.mean_delta_e:.2f}, worst {self.worst_delta_e:.2f}" if self.counted else None,
            "Out of tolerance": "; ".join(rule.describe() for rule in self.worst_breaches),
            "Take note": ", ".join(f"{count} {what}" for what, count in cautions.items() if count),
            "Measured": f"{local_text(self.first)} to {local_text(self.last)}",
            **{f"Decision {number}": decision_text(event) for number, event in enumerate(self.decisions, 1)},
        }


def status_text(decision: Event, *, changed: bool) -> str:
    decided = _DECIDED[decision.kind]
    return f"{decided}, but changed since" if changed else decided


def decision_text(event: Event) -> str:
    granted = f", granted by {event.detail['granted_by']}" if event.kind == CONCESSION else ""
    reason = f": {event.reason}" if event.reason else ""
    return f"{_DECIDED[event.kind]} on {local_text(event.time)} ({event.operator}){granted}{reason}"


def recent(logbook: Logbook, limit: int | None = None) -> list[str]:
    """The lots' names, last measured first."""
    with logbook.database.reading() as connection:
        return measurements.lots(connection, limit)


def summary(logbook: Logbook, lot: str) -> LotSummary:
    lot = required(lot, "the lot's name")
    names = (
        "void_reason",
        "measured_at",
        "revision_id",
        "delta_e",
        "mismatched",
        "simulated",
        *pieces.FIELDS,
    )
    rows = [
        dict(zip(names, row, strict=True))
        for block in history.column_blocks(logbook, Selection(lot=lot), names)
        for row in zip(*block.values(), strict=True)
    ]
    if not rows:
        hint = did_you_mean(lot, recent(logbook, _LOTS_SUGGESTED_FROM))
        raise UsageError(
            f'Nothing was measured in a lot named "{lot}".{hint} `tristim lot list` shows the lots.'
        )
    counted = [row for row in rows if row["void_reason"] is None]
    differences = [row["delta_e"] for row in counted]
    with logbook.database.reading() as connection:
        revisions = queries.by_id(connection, RevisionRecord, {row["revision_id"] for row in rows})
    outcomes = Counter(row["outcome"] for row in counted)
    measured = pieces.pieces_among(logbook, counted)
    return LotSummary(
        lot=lot,
        standards=tuple(dict.fromkeys(revisions[row["revision_id"]].name for row in rows)),
        outcomes=outcomes,
        voided=len(rows) - len(counted),
        mismatched=sum(row["mismatched"] for row in counted),
        simulated=sum(row["simulated"] for row in counted),
        mean_delta_e=sum(differences) / len(differences) if differences else None,
        worst_delta_e=max(differences, default=None),
        first=datetime.fromisoformat(rows[0]["measured_at"]),
        last=datetime.fromisoformat(rows[-1]["measured_at"]),
        decisions=tuple(logbook.events(DECISIONS, subject=lot)),
        failed_strips=tuple(
            sheet.entries[0].sample
            for job in sorted({row["job"] for row in counted} - {""})
            for sheet in failed_sheets(logbook, lot, job)
        ),
        worst_breaches=_worst_breaches(logbook, lot) if outcomes["fail"] else (),
        incomplete=tuple(pieces.lacks(logbook, measured)),
        passed_later=tuple(pieces.passed_later(measured)),
    )


def release(logbook: Logbook, lot: str, reason: str = "", passphrase: str | None = None) -> LotSummary:
    """Overturning a rejection takes a reason, and the supervisor."""
    found = summary(logbook, lot)
    if not found.passed:
        remedy = "Measure what is missing, reject" if found.incomplete else "Reject"
        raise UsageError(
            f'Lot "{found.lot}" cannot be released. {found.result}. {remedy} it, or grant a concession.'
        )
    if found.is_rejected:
        required(
            reason, f"a reason for releasing a lot that was {decision_text(found.decisions[-1]).rstrip('.')}"
        )
        supervisor.authorise(logbook, passphrase, "Releasing a rejected lot")
    return _decide(logbook, found, RELEASE, tidy(reason))


def reject(logbook: Logbook, lot: str, reason: str = "") -> LotSummary:
    return _decide(logbook, summary(logbook, lot), REJECTION, tidy(reason))


def concede(
    logbook: Logbook, lot: str, granted_by: str, reason: str, passphrase: str | None = None
) -> LotSummary:
    """Release a lot that did not pass. Its verdicts stay as they were."""
    granted_by = required(granted_by, "the name of the person who grants the concession")
    reason = required(reason, "a reason for the concession")
    found = summary(logbook, lot)
    if found.passed:
        raise UsageError(f'Lot "{found.lot}" passed and needs no concession. Release it.')
    supervisor.authorise(logbook, passphrase, "A concession")
    return _decide(logbook, found, CONCESSION, reason, granted_by=granted_by)


def _worst_breaches(logbook: Logbook, lot: str) -> tuple[RuleResult, ...]:
    failures = Selection(lot=lot, outcome="fail", with_voided=False)
    details = (
        text for block in history.column_blocks(logbook, failures, ["detail"]) for text in block["detail"]
    )
    rules = [rule for text in details for rule in Verdict.from_dict(json.loads(text)).deciding_rules]
    rules.sort(key=lambda rule: abs(rule.value - rule.limit))
    return tuple(sorted({rule.label: rule for rule in rules}.values(), key=lambda rule: rule.label))


def _decide(logbook: Logbook, found: LotSummary, kind: str, reason: str, **detail: str) -> LotSummary:
    logbook.add_event(kind, found.lot, reason, on=found.extent, **detail)
    return summary(logbook, found.lot)
