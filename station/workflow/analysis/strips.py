"""Control strips: the patches of a job that were measured on one sheet."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from station.qc.figures import density_figures
from station.qc.numbers import signed
from station.qc.printing.strip import Patch, PatchResult, StripLimits, StripResult, judge_strip
from station.qc.verdict import OUTCOME_WORDS
from station.workflow import history, jobs
from station.workflow.analysis.findings import Findings, Table
from station.workflow.analysis.named_colours import last_entry
from station.workflow.entry_views import cautions
from station.workflow.errors import UsageError
from station.workflow.history import Entry, Selection
from station.workflow.jobs import JobDefinition, JobHistory
from station.workflow.logbook import Logbook


@dataclass(frozen=True)
class Sheet:
    """`entries` are in the job's order, one for each of `result.patches`; `job` is as it was then."""

    job: JobDefinition
    entries: Sequence[Entry]
    result: StripResult

    @property
    def passed(self) -> bool:
        return self.result.outcome in ("pass", "marginal")

    @property
    def breaks_strip_limits(self) -> bool:
        return any(rule.outcome == "fail" for rule in self.result.rules)

    @property
    def headline(self) -> str:
        first, result = self.entries[0], self.result
        return (
            f"{OUTCOME_WORDS[result.outcome]}  strip of {first.job}, sample {first.sample}: "
            f"{result.formula_label} mean {result.mean:.2f}, maximum {result.maximum:.2f}"
        )

    def findings(self) -> Findings:
        result, first = self.result, self.entries[0]
        header = ("Patch", result.formula_label, "Verdict", "Density", "Tone", "TVI", "SCTV", "Advice")
        record = {
            "job": first.job,
            "lot": first.lot,
            "sample": first.sample,
            "verdict": result.outcome,
            "mean": result.mean,
            "maximum": result.maximum,
            "reasons": result.reasons,
            "patches": [_patch_record(patch) for patch in result.patches],
        }
        return Findings(
            [self.headline, *result.reasons],
            [Table(header, [_patch_row(patch) for patch in result.patches], (1, 3, 4, 5, 6))],
            [record],
            list(dict.fromkeys(caution for entry in self.entries for caution in cautions(entry))),
        )


def last_sheet(
    logbook: Logbook,
    job_name: str,
    lot: str | None = None,
    sample: str | None = None,
    limits: Mapping[str, Any] | None = None,
) -> Sheet:
    """The job's last sheet, or the one named. `limits` (see `StripLimits`) go over the job's own."""
    versions = jobs.history(logbook, job_name)
    if versions is None:
        raise jobs.unknown_job(logbook, job_name)
    last = last_entry(logbook, Selection(job=versions.name, lot=lot, sample=sample))
    on_sheet = Selection(job=versions.name, lot=last.lot, sample=last.sample, with_voided=False)
    job, entries = _patches(versions, list(history.entries(logbook, on_sheet)))
    if len(entries) < len(job.standard_ids):
        raise UsageError(
            f'Sheet "{last.sample}" has {len(entries)} of its {len(job.standard_ids)} patches. '
            "Measure the rest, or name another sheet."
        )
    chosen = StripLimits.from_dict({**job.strip_limits, **(limits or {})})
    chosen.check_against([entry.standard for entry in entries])
    return _judged(job, entries, chosen)


def sheet_with_limits(logbook: Logbook, job_name: str, lot: str, sample: str) -> Sheet | None:
    """For after measuring: the sheet, once it is complete, if its job has limits on the strip as a whole."""
    return next(_limited_sheets(logbook, Selection(job=job_name, lot=lot, sample=sample)), None)


def failed_sheets(logbook: Logbook, lot: str, job_name: str) -> list[Sheet]:
    """Sheets that broke the job's strip limits, whatever their patches' verdicts."""
    sheets = _limited_sheets(logbook, Selection(job=job_name, lot=lot))
    return [sheet for sheet in sheets if sheet.breaks_strip_limits]


def sheets_among(versions: JobHistory, entries: Iterable[Entry]) -> Iterator[Sheet]:
    """The job's complete sheets among measurements that are given oldest first."""
    by_sheet = defaultdict(list)
    for entry in entries:
        if entry.job == versions.name and not entry.voided:
            by_sheet[entry.lot, entry.sample].append(entry)
    for on_sheet in by_sheet.values():
        job, patches = _patches(versions, on_sheet)
        if len(patches) == len(job.standard_ids):
            yield _judged(job, patches, StripLimits.from_dict(job.strip_limits))


def job_when_logged(versions: JobHistory, entries: Iterable[Entry]) -> JobDefinition:
    """As it was when the last of these was logged: a job that is redefined changes no earlier verdict."""
    return versions.at(datetime.fromisoformat(max(entry.row.measurement.logged_at for entry in entries)))


def _limited_sheets(logbook: Logbook, selection: Selection) -> Iterator[Sheet]:
    versions = jobs.history(logbook, selection.job) if selection.job else None
    if versions is not None and versions.has_strip_limits:
        sheets = sheets_among(versions, history.entries(logbook, selection))
        yield from (sheet for sheet in sheets if StripLimits.from_dict(sheet.job.strip_limits))


def _patches(versions: JobHistory, on_sheet: Sequence[Entry]) -> tuple[JobDefinition, list[Entry]]:
    """The last measurement of each patch. A strip may repeat a patch, once for each ink zone."""
    job, by_standard = job_when_logged(versions, on_sheet), defaultdict(list)
    for entry in on_sheet:
        by_standard[entry.revision.standard_id].append(entry)
    backwards = [by_standard[each].pop() for each in reversed(job.standard_ids) if by_standard[each]]
    return job, backwards[::-1]


def _judged(job: JobDefinition, entries: Sequence[Entry], limits: StripLimits) -> Sheet:
    patches = [Patch(each.standard, each.colour, each.verdict) for each in entries]
    return Sheet(job, entries, judge_strip(patches, limits))


def _patch_row(result: PatchResult) -> tuple[str, ...]:
    patch, tone = result.patch, result.tone
    density, advice = "", ""
    if patch.colour.has_spectrum and patch.standard.tone != 0:
        figures = density_figures(patch.standard, patch.colour)
        leading = figures[0] if figures[0].note else max(figures, key=lambda figure: figure.value or 0)
        density, advice = leading.text, leading.note
    tones = ["", "", ""]
    if tone and tone.value is not None and tone.increase is not None:
        tones[:2] = f"{tone.value:.1f}", signed(tone.increase, 1)
    if tone:
        tones[2] = f"{tone.sctv:.1f}"
    word = OUTCOME_WORDS[patch.verdict.outcome]
    return patch.standard.name, f"{result.delta_e:.2f}", word, density, *tones, advice


def _patch_record(result: PatchResult) -> dict[str, Any]:
    tone = result.tone
    return {
        "standard": result.patch.standard.name,
        "delta_e": result.delta_e,
        "verdict": result.patch.verdict.outcome,
        "tone_value": tone and tone.value,
        "tone_value_increase": tone and tone.increase,
        "sctv": tone and tone.sctv,
        "tone_departure": result.tone_departure,
    }
