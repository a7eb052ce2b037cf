"""Results that real R gave, stored beside a plan so that it can be compared with no R."""

from __future__ import annotations

import json
import lzma
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from comparisons.common.errors import InputError
from comparisons.common.files import replacing
from comparisons.common.results import SideResult

FORMAT = 1
RECORD_AGAIN = "Record it again where R is installed, with `--reference live --record`."


def recording_path(plan_path: Path) -> Path:
    return plan_path.with_name(f"{plan_path.stem}.recording.json.xz")


@dataclass
class Recording:
    """`outputs` maps an id to its `fingerprint`, `recorded` time, `versions` and `result`."""

    path: Path
    outputs: dict[str, dict[str, Any]]

    @classmethod
    def beside(cls, plan_path: Path) -> Recording:
        """The plan's recording, empty if it has none."""
        path = recording_path(plan_path)
        if not path.exists():
            return cls(path, {})
        try:
            stored = json.loads(lzma.decompress(path.read_bytes()))
            version, outputs = stored["format"], dict(stored["outputs"])
        except (OSError, lzma.LZMAError, ValueError, KeyError, TypeError):
            raise InputError(
                f"{path}: the recording is damaged. Delete it. {RECORD_AGAIN}"
            ) from None
        if version != FORMAT:
            raise InputError(f"{path}: the recording has format {version}. Upgrade sap-parity.")
        return cls(path, outputs)

    def matches(self, output_id: str, fingerprint: str) -> bool:
        return self.outputs.get(output_id, {}).get("fingerprint") == fingerprint

    def result(self, output_id: str) -> SideResult:
        return SideResult.from_json(self.outputs[output_id]["result"])

    def add(
        self, output_id: str, fingerprint: str, result: SideResult, stamp: dict[str, Any]
    ) -> None:
        self.outputs[output_id] = {"fingerprint": fingerprint, **stamp, "result": result.to_json()}

    def save(self, output_ids: list[str]) -> None:
        """Keeps only the outputs that the plan still has."""
        outputs = {name: self.outputs[name] for name in output_ids if name in self.outputs}
        text = json.dumps({"format": FORMAT, "outputs": outputs}, separators=(",", ":"))
        with replacing(self.path) as partial:
            partial.write_bytes(lzma.compress(text.encode()))
