"""The first schema."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_TYPES: dict[str, Any] = {
    "text": sa.Text,
    "optional": sa.Text,
    "flags": sa.Boolean,
    "integers": sa.Integer,
    "reals": sa.Double,
    "binary": sa.LargeBinary,
}


def _create_record_table(name: str, **columns_by_type: str) -> None:
    op.create_table(
        name,
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("station", sa.Text, nullable=False),
        sa.Column("seq", sa.BigInteger, nullable=False),
        sa.Column("logged_at", sa.Text, nullable=False),
        sa.Column("operator", sa.Text, nullable=False),
        *(
            sa.Column(column, _TYPES[kind], nullable=kind == "optional")
            for kind, columns in columns_by_type.items()
            for column in columns.split()
        ),
    )


def upgrade() -> None:
    op.create_table(
        "chain",
        sa.Column("station", sa.Text, primary_key=True),
        sa.Column("seq", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("record_id", sa.Text, nullable=False),
        sa.Column("link", sa.Text, nullable=False),
        sqlite_with_rowid=False,
    )
    _create_record_table("reading", text="layout warnings", binary="data")

    _create_record_table(
        "measurement",
        flags="simulated",
        optional="calibration_id fingerprint import_id",
        text="standard_id measured_at sample job lot instrument serial note spots basis",
        binary="data",
    )
    op.create_index("measurement_by_time", "measurement", ["measured_at", "seq"])
    op.create_index("measurement_by_standard", "measurement", ["standard_id", "measured_at", "seq"])
    for column in ("lot", "job", "sample", "operator"):
        op.create_index(f"measurement_by_{column}", "measurement", [column, "measured_at", "seq"])

    _create_record_table(
        "verdict",
        reals="delta_e delta_l delta_a delta_b delta_c delta_h",
        flags="mismatched",
        text="measurement_id standard_id revision_id measured_at outcome grade version detail",
    )
    op.create_index("verdict_by_measurement", "verdict", ["measurement_id"], unique=True)
    op.create_index("verdict_by_outcome", "verdict", ["outcome", "measured_at", "seq"])
    op.create_index("verdict_by_standard", "verdict", ["standard_id", "outcome", "measured_at", "seq"])

    _create_record_table(
        "revision",
        integers="number",
        flags="simulated",
        optional="import_id",
        text="standard_id parents name name_key basis settings origin readings reason",
        binary="data",
    )
    op.create_index("revision_by_standard", "revision", ["standard_id"])
    op.create_index("revision_by_name", "revision", ["name_key"])

    _create_record_table("event", text="kind subject reason detail")
    op.create_index("event_by_subject", "event", ["subject", "kind", "station", "seq"])
    op.create_index("event_by_kind", "event", ["kind", "logged_at"])
