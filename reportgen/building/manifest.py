"""`manifest.json`: what an output folder was made from, and which of its files the tool wrote."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Mapping
from pathlib import Path

from reportgen import version
from reportgen.building.inputs import Inputs
from reportgen.building.workspace import is_plain, read_json
from reportgen.checksums import MANIFEST, digest, file_checksum, library_versions


def write_manifest(comparison: str, inputs: Inputs, outputs: Mapping[str, str], anonymous: bool) -> bytes:
    """An anonymous build has one checksum for all inputs, because their names may be laboratories' names."""
    own, *linked = ((folder.name, _listed(files)) for folder, files in inputs.folders.items())
    sources: dict[str, object] = {
        "inputs": own[1],
        "linked": [{"folder": name, "inputs": files} for name, files in linked],
    }
    manifest = {
        "generator": "reportgen",
        "format": 1,
        "version": version.__version__,
        "id": comparison,
        **({"inputs_checksum": digest(sources)} if anonymous else sources),
        "templates": inputs.templates,
        "source_date_epoch": os.environ.get("SOURCE_DATE_EPOCH"),
        "python": "{}.{}".format(*sys.version_info),
        "libraries": library_versions(),
        "outputs": dict(sorted(outputs.items())),
    }
    return (json.dumps(manifest, indent=1) + "\n").encode()


def _listed(files: Mapping[str, str]) -> dict[str, str]:
    """Without the hidden files, locks and backups that editors leave about."""
    return {
        name: checksum
        for name, checksum in files.items()
        if not name.rpartition("/")[2].startswith((".", "~$")) and not name.endswith("~")
    }


def listed_outputs(folder: Path) -> dict[str, str]:
    """The checksums of the files that a folder's manifest claims, its own included; none if it is not ours."""
    match read_json(folder / MANIFEST):
        case {"generator": "reportgen", "outputs": dict(outputs)}:
            listed = {**outputs, MANIFEST: file_checksum(folder / MANIFEST)}
            return {name: value for name, value in listed.items() if is_plain(name) and isinstance(value, str)}
    return {}
