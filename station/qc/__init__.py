"""Standards, tolerances, grades and verdicts. Pure calculation: no files, ports or database."""

from station.qc.changes import StandardChanges, apply_changes, new_standard
from station.qc.errors import QcError
from station.qc.formula import Formula
from station.qc.grades import GradeScale
from station.qc.judging import Judgements, judge, judge_many
from station.qc.rules import ComponentRule, DifferenceRule
from station.qc.spots import SpotPolicy
from station.qc.standard import Standard, pick_variant
from station.qc.tolerance import Tolerance
from station.qc.verdict import RuleResult, Verdict

__all__ = [
    "ComponentRule",
    "DifferenceRule",
    "Formula",
    "GradeScale",
    "Judgements",
    "QcError",
    "RuleResult",
    "SpotPolicy",
    "Standard",
    "StandardChanges",
    "Tolerance",
    "Verdict",
    "apply_changes",
    "judge",
    "judge_many",
    "new_standard",
    "pick_variant",
]
