"""An exhibit of the gallery as files."""

from pathlib import Path

from kcproof.claims.gallery.exhibits import MAX_LISTED, Exhibit
from kcproof.formats.models import write_model
from kcproof.formats.output import PathLike, make_folder


def write_exhibit(exhibit: Exhibit, folder: PathLike) -> tuple[dict[str, Path | None], list[str]]:
    """Write `ef.lp`, `target.ine` and `target.ext`. Returns the paths, and notes on any left out."""
    parts = (
        ("formulation", "ef.lp", exhibit.formulation),
        ("inequalities", "target.ine", exhibit.inequalities),
        ("vertices", "target.ext", exhibit.vertices),
    )
    files: dict[str, Path | None] = {}
    notes = []
    for role, name, content in parts:
        path = make_folder(folder) / name
        files[role] = path if content else None
        if content:
            write_model(content, path)
        else:
            stale = f"; the {name} that is in the folder is from an earlier run" if path.exists() else ""
            notes.append(f"The target's {role} are not written, as there may be over {MAX_LISTED:,}{stale}.")
    return files, notes
