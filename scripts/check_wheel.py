"""Build the wheel, install it outside the checkout, and use both commands on the examples.

The dependencies are borrowed from the environment that runs this script.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = {"vmm_core": "vmm_core", "vmm_gui": "vmm_gui", "resources": "vmm_resources"}

# Closes the real `vmm-gui` once the file on its command line is in the library.
OPEN_WINDOW = """
import sys
from importlib.metadata import entry_points
from PySide6.QtCore import QCoreApplication
from vmm_gui.state import AppState

create = AppState.__init__
def create_and_watch(state):
    create(state)
    state.library_changed.connect(lambda: QCoreApplication.exit(0 if state.sequences else 1))
AppState.__init__ = create_and_watch
sys.exit(entry_points(group="console_scripts")["vmm-gui"].load()())
"""


def run(*command: str | Path, folder: Path) -> str:
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen", "XDG_CONFIG_HOME": str(folder)}
    done = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, timeout=300
    )
    if done.returncode:
        raise SystemExit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout.strip()


def build(folder: Path) -> Path:
    """Build from a copy, by way of the source archive, and compare the wheel with the sources."""
    source = folder / "source"
    for package in PACKAGES:
        shutil.copytree(ROOT / package, source / package, ignore=lambda *_: ["__pycache__"])
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    run(sys.executable, "-m", "build", "--outdir", folder, source, folder=folder)
    (wheel,) = folder.glob("*.whl")
    wanted = {
        f"{installed}/{path.relative_to(source / package).as_posix()}"
        for package, installed in PACKAGES.items()
        for path in (source / package).rglob("*")
        if path.is_file()
    }
    with zipfile.ZipFile(wheel) as archive:
        shipped = {name for name in archive.namelist() if ".dist-info/" not in name}
    if wanted != shipped:
        raise SystemExit(f"The wheel and the sources differ in {sorted(wanted ^ shipped)}.")
    return wheel


def install(wheel: Path, folder: Path) -> tuple[Path, Path]:
    """The folders of the commands and of the packages in a new environment."""
    run(sys.executable, "-m", "venv", "--without-pip", "env", folder=folder)
    paths = sysconfig.get_paths("venv", {"base": folder / "env", "platbase": folder / "env"})
    commands, packages = Path(paths["scripts"]), Path(paths["purelib"])
    python = shutil.which("python", path=commands) or "python"
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--no-deps",
        wheel,
        folder=folder,
    )
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return commands, packages


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        commands, packages = install(build(folder), folder)
        run(commands / "vmm-gui", "--version", folder=folder)
        examples = sorted((packages / "vmm_resources" / "examples").iterdir())
        rows = run(commands / "vmm", "score", *examples, folder=folder).splitlines()
        run(commands / "python", "-c", OPEN_WINDOW, examples[0], folder=folder)
        print(f"The installed wheel opened its window and scored {len(rows) - 1} sequences.")


if __name__ == "__main__":
    main()
