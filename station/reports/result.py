"""The result in words, and everything that qualifies it. Nothing here may flatter."""

from collections.abc import Iterator

from station.reports.document import Banner, Tone, rate_text
from station.reports.evidence import Evidence
from station.reports.wording import changes_text, counted, filters, minute, sentence, some, were
from station.workflow import lots
from station.workflow.analysis.strips import Sheet
from station.workflow.lots import LotSummary
from station.workflow.reporting.period import Period
from station.workflow.standards import Revision

_MOST_REVISIONS = 8


def banner(evidence: Evidence) -> Banner:
    if evidence.lot:
        return _lot_banner(evidence.lot, evidence)
    if not evidence.period.tally.counted:
        return Banner("warn", "No result", ["All measurements are void."])
    return _what_if_banner(evidence) if evidence.changes else _period_banner(evidence)


def cautions(evidence: Evidence) -> list[str]:
    return [
        *_selection_cautions(evidence),
        *_measurement_cautions(evidence),
        *_instrument_cautions(evidence),
        *_standard_cautions(evidence.period),
        *_strip_cautions(evidence),
        *(() if evidence.lot else _concessions(evidence.period)),
    ]


def _lot_banner(lot: LotSummary, evidence: Evidence) -> Banner:
    decided = lot.decisions[-1].kind if lot.decisions else None
    tone: Tone
    if not lot.counted:
        tone, headline = "warn", "No result"
    elif not lot.passed:
        conceded = decided == lots.CONCESSION and not lot.changed_since_decision
        tone, headline = "bad", "✗ The lot did not pass" + ": released by concession" * conceded
    elif decided == lots.REJECTION:
        tone, headline = "bad", "✗ The lot was rejected"
    elif lot.mismatched or any(use.overdue or use.after_failed_check for use in evidence.period.instruments):
        tone, headline = "warn", "The lot passed, with reservations"
    else:
        tone, headline = "good", "✓ The lot passed"
    result = [sentence(lot.result), *_close_calls(lot.outcomes["marginal"], lot.outcomes["undecided"])]
    result[1:1] = _broken_rules(evidence)
    decisions = [sentence(lots.decision_text(event)) for event in lot.decisions]
    if lot.changed_since_decision:
        decisions.append("Measurements were added or voided since, so that decision does not cover the lot.")
    return Banner(
        tone, headline, [" ".join(result), *(decisions or ["No release or rejection is recorded."])]
    )


def _period_banner(evidence: Evidence) -> Banner:
    period, tally = evidence.period, evidence.period.tally
    counts = [f"{tally.not_passed:,} did not pass."] if tally.not_passed else []
    counts += _close_calls(tally.marginal, tally.undecided)
    sentences = [" ".join(counts)] if counts else []
    name, worst = next(iter(period.by_standard.items()))
    if len(period.by_standard) > 1 and worst.not_passed:
        sentences.append(f"The lowest pass rate is that of {name}: {worst.passed:,} of {worst.counted:,}.")
    is_clean = not (tally.not_passed or period.mismatched or _failed_sheets(evidence))
    headline = f"{tally.passed:,} of {tally.counted:,} passed ({rate_text(tally.rate or 0)})"
    return Banner("good" if is_clean else "warn", headline, sentences)


def _what_if_banner(evidence: Evidence) -> Banner:
    period, tally = evidence.period, evidence.period.tally
    return Banner(
        "plain",
        f"{tally.passed:,} of {tally.counted:,} would pass, where {tally.passed_when_logged:,} did",
        [
            f"Regraded with: {changes_text(evidence.changes)}." if evidence.changes else "",
            f"{period.newly_failing:,} that passed would fail, and {period.newly_passing:,} that did not "
            "would pass. The log is unchanged.",
        ],
    )


def _broken_rules(evidence: Evidence) -> Iterator[str]:
    entries = evidence.listing.entries if evidence.listing else ()
    verdicts = (entry.verdict for entry in entries if not entry.voided and entry.verdict.outcome == "fail")
    if labels := some((rule.label for verdict in verdicts for rule in verdict.deciding_rules), 4):
        yield f"Out of tolerance on {labels}."


def _close_calls(marginal: int, undecided: int) -> Iterator[str]:
    if marginal:
        yield f"{marginal:,} passed only marginally, close to the limit."
    if undecided:
        yield f"{undecided:,} {'was' if undecided == 1 else 'were'} too close to call, which is no pass."


def _selection_cautions(evidence: Evidence) -> Iterator[str]:
    lot, selection = evidence.lot, evidence.selection
    if lot and evidence.count < lot.counted + lot.voided:
        chosen = ", ".join(text for name, text in filters(selection).items() if name != "lot")
        yield (
            f"This extract lists {evidence.count:,} of the lot's {lot.counted + lot.voided:,} measurements"
            f"{f' ({chosen})' if chosen else ''}. The result above is that of the whole lot."
        )
    elif selection.outcome and not lot:
        yield f'Only the verdict "{selection.outcome}" was selected, so these are not real pass rates.'
    for why, count in evidence.left_out.items():
        yield f"Left out: {counted(count, 'measurement')} of {why}"
    standards = (revision.standard for revision in evidence.period.revisions)
    if evidence.changes and any(standard.max_spots > standard.spots_wanted for standard in standards):
        yield "Regrading judges each mean as it stands: nothing is too close to call."


def _measurement_cautions(evidence: Evidence) -> Iterator[str]:
    period, tally, lot = evidence.period, evidence.period.tally, evidence.lot
    entries = [entry for entry in evidence.listing.entries if not entry.voided] if evidence.listing else []
    if period.simulated:
        yield f"{were(period.simulated, evidence.count)} simulated: no real sample was read."
    if tally.voided:
        reasons = (reason or "" for reason, _ in period.void_reasons.most_common())
        failures = f"; {period.voided_failures:,} of those had not passed" if period.voided_failures else ""
        if failures and tally.voided == 1:
            failures = "; it had not passed"
        why = some((f"“{reason}”" for reason in reasons), 4)
        yield f"{were(tally.voided, evidence.count)} voided and not counted{failures}. Reason given: {why}."
    if period.mismatched:
        how = some((each for entry in entries for each in entry.verdict.mismatches), separator="; ")
        yield f"{were(period.mismatched, tally.counted)} not taken like the standard{how and ': '}{how}."
    if lot:
        unlisted = {
            "void": lot.voided - tally.voided,
            "simulated": lot.simulated - period.simulated,
            "not taken like the standard": lot.mismatched - period.mismatched,
        }
        if hidden := ", ".join(f"{count:,} {what}" for what, count in unlisted.items() if count > 0):
            yield f"Among the lot's measurements that are not listed: {hidden}."
    if warned := [entry for entry in entries if entry.warnings]:
        said = some((warning for entry in warned for warning in entry.warnings), 3, " ")
        yield sentence(f"{were(len(warned), tally.counted)} taken with an instrument's warning: {said}")


def _instrument_cautions(evidence: Evidence) -> Iterator[str]:
    uses, total = evidence.period.instruments, evidence.period.tally.counted
    counts = {
        "taken on an overdue calibration": sum(use.overdue for use in uses),
        "taken after the instrument had failed its check": sum(use.after_failed_check for use in uses),
        "imported from a file: the log cannot vouch for their time, instrument or calibration": sum(
            use.count for use in uses if use.name.imported
        ),
    }
    yield from (f"{were(count, total)} {what}." for what, count in counts.items() if count)
    for use in uses:
        if use.failed_checks and not use.after_failed_check:
            yield f"The instrument {use.name.label} failed {counted(use.failed_checks, 'check')} meanwhile."


def _standard_cautions(period: Period) -> Iterator[str]:
    if not period.simulated and (names := some(each.name for each in period.revisions if each.simulated)):
        yield f"The standard's colour is a simulated reading: {names}."
    for revisions, when in ((period.revised_meanwhile, "in this period"), (period.revised_since, "since")):
        yield from (_revised(revision, when) for revision in revisions[:_MOST_REVISIONS])
        if len(revisions) > _MOST_REVISIONS:
            yield f"{counted(len(revisions) - _MOST_REVISIONS, 'more revision')} followed {when}."


def _revised(revision: Revision, when: str) -> str:
    reason = f" ({revision.reason})" if revision.reason else ""
    return (
        f"The standard {revision.name} was revised {when}: revision {revision.number} of "
        f"{minute(revision.time)}, by {revision.operator}{reason}."
    )


def _strip_cautions(evidence: Evidence) -> Iterator[str]:
    if evidence.changes or not evidence.listing:
        if jobs := some(evidence.period.jobs_with_strip_limits):
            yield f"Patches count one by one here: the limits on whole strips of {jobs} are not applied."
        return
    if failed := _failed_sheets(evidence):
        names = some(sheet.entries[0].sample for sheet in failed)
        yield f"{counted(len(failed), 'control strip')} broke the limits on the strip as a whole: {names}."
    for strips in evidence.listing.strips:
        if strips.incomplete:
            yield (
                f"{counted(strips.incomplete, 'control strip')} of {strips.job.name} cannot be judged as a "
                "whole here, for want of a patch."
            )


def _failed_sheets(evidence: Evidence) -> list[Sheet]:
    sheets = (
        (sheet for strips in evidence.listing.strips for sheet in strips.sheets) if evidence.listing else ()
    )
    return [sheet for sheet in sheets if any(rule.outcome == "fail" for rule in sheet.result.rules)]


def _concessions(period: Period) -> Iterator[str]:
    conceded = [
        lot
        for lot, events in period.decisions.items()
        if any(each.kind == lots.CONCESSION for each in events)
    ]
    if conceded:
        yield f"{counted(len(conceded), 'lot')} did not pass and got a concession: {some(conceded)}."
