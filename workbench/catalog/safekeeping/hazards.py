"""Places where a single-file catalogue is not safe: synced folders, and network drives."""

import ctypes
import os
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path, PurePath, PurePosixPath

from catalog_schema.database import FILE_NAME, TEAM_FILE
from estimators.errors import name_some

_FOLDERS = {
    r"(.+ )?Dropbox( \(.+\)|-.+)?": "Dropbox",
    r"OneDrive( ?-.+)?": "OneDrive",
    r"Google ?Drive(-.+)?|My Drive|Shared drives": "Google Drive",
    r"iCloud ?Drive|Mobile Documents": "iCloud",
    r"Nextcloud\d*": "Nextcloud",
    r"ownCloud\d*": "ownCloud",
    r"Box Sync|Box-Box": "Box",
    r"CloudStorage|pCloud ?Drive|MEGAsync|Seafile|SynologyDrive|Proton Drive": "a cloud service",
}
# What each leaves at the top of a folder that it syncs. A home folder's .dropbox is only settings.
_MARKERS = {
    ".dropbox.cache": "Dropbox",
    ".stfolder": "Syncthing",
    ".nextcloudsync.log": "Nextcloud",
    ".owncloudsync.log": "ownCloud",
    ".sync_*.db": "Nextcloud or ownCloud",
    ".tmp.drivedownload": "Google Drive",
    ".sync/ID": "Resilio Sync",
}
_REMOTE = re.compile(
    r"nfs\d?|cifs|smb\w*|afpfs|afs|webdav|davfs|ceph|lustre|glusterfs|vboxsf"
    r"|fuse\.(sshfs|rclone|gvfsd-fuse|s3fs|glusterfs|davfs2?|google-drive-ocamlfuse|onedriver)"
)
_CONFLICT = re.compile(r"conflict|\(\d+\)|^catalogue \d+\.|^catalogue-[A-Z][A-Z0-9-]+\.")
_DRIVE_REMOTE = 4


def hazards(folder: Path) -> list[str]:
    """A team's folder holds only pictures, and is meant to be shared."""
    if (folder / TEAM_FILE).exists():
        return []
    found, folder = [], folder.resolve()
    service = _synced_by(folder)
    if place := f"a folder synced by {service}" if service else network_place(folder, _mounts()):
        found.append(
            f"This catalogue is in {place}, where work can be lost or the database damaged, above "
            "all if two computers use it. Move it to this computer's own disk and keep only "
            "backups there. To work together, move it to a server (File, Team)."
        )
    copies = [file.name for file in folder.glob(f"{Path(FILE_NAME).stem}?*.sqlite")]
    if copies := sorted(filter(_CONFLICT.search, copies)):
        found.append(
            f"A sync program seems to have left a rival copy of the database: {name_some(copies)}. "
            "It may hold work that this catalogue lacks, so do not delete it unseen."
        )
    return found


def _synced_by(folder: Path) -> str | None:
    for variable in ("OneDrive", "OneDriveCommercial", "OneDriveConsumer"):
        if (top := os.environ.get(variable)) and folder.is_relative_to(top):
            return "OneDrive"
    for parent in (folder, *folder.parents):
        for pattern, service in _FOLDERS.items():
            if re.fullmatch(pattern, parent.name, re.IGNORECASE):
                return service
        for marker, service in _MARKERS.items():
            with suppress(OSError):
                if any(parent.glob(marker)):
                    return service
    return None


def network_place(folder: PurePath, mounts: str) -> str | None:
    """`mounts` is as Linux lists them in /proc, or as `mount` prints them on macOS."""
    if folder.drive.startswith("\\\\") and not re.fullmatch(r"\\\\[?.]\\\w:", folder.drive):
        return "a network folder"
    if (
        sys.platform == "win32"
        and ctypes.windll.kernel32.GetDriveTypeW(folder.anchor) == _DRIVE_REMOTE
    ):
        return "a folder on a network drive"
    kinds = {}
    for line in mounts.splitlines():
        if found := re.match(r".+ on (/.*) \((\w+)", line) or re.match(r"\S+ (\S+) (\S+)", line):
            point = re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), found[1])
            kinds[PurePosixPath(point)] = found[2]
    own = PurePosixPath(folder.as_posix())
    kind = next((kinds[parent] for parent in (own, *own.parents) if parent in kinds), "")
    return f"a network folder ({kind})" if _REMOTE.fullmatch(kind) else None


def _mounts() -> str:
    with suppress(OSError, subprocess.SubprocessError):
        if sys.platform == "darwin":
            return subprocess.check_output(["/sbin/mount"], timeout=5).decode(errors="replace")
        return Path("/proc/self/mounts").read_text(errors="replace")
    return ""
