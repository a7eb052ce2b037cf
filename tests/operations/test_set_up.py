"""Set-up's decisions, on a pretended machine: no command is really run."""

import subprocess
from pathlib import Path

import pytest

from r_reference.installing import BUILT_FIRST
from r_reference.library import REQUIRED
from scripts import set_up, set_up_python, system

CRAN = {**REQUIRED, **BUILT_FIRST}


class Machine:
    """Debian with R and with nothing of ours, where every registry answers."""

    def __init__(self):
        self.user, self.pypi, self.cran, self.r_version = 0, True, True, "4.2.2"
        self.programs = {"apt-get", "Rscript"}
        self.debian, self.r_packages, self.commands = set(), {}, []

    def which(self, name):
        return f"/usr/bin/{name}" if name in self.programs else None

    def run(self, command, **_):
        words = [str(word) for word in command]
        self.commands.append(" ".join(words))
        printed = self.answer(words)
        return subprocess.CompletedProcess(words, int(printed is None), printed or "")

    def answer(self, words):
        """What the command prints, or None if it fails."""
        if words[0] == "Rscript":
            return self.answer_r(words[2], words[4:]) if "Rscript" in self.programs else None
        if words[0] == "dpkg-query":
            return "".join(f"installed {name}\n" for name in self.debian)
        if "apt-get" in words and "install" in words:
            self.debian.update(words)
            self.programs.update(["Rscript"] * ("r-base-core" in words))
        if words[1:3] == ["-m", "venv"]:
            (Path(words[-1]) / "bin").mkdir(parents=True)
            (Path(words[-1]) / "bin" / "python").touch()
            shared = str("--system-site-packages" in words).lower()
            (Path(words[-1]) / "pyvenv.cfg").write_text(f"include-system-site-packages = {shared}")
        if words[1:3] == ["env", "create"]:
            for part in ("bin", "conda-meta"):
                (Path(words[words.index("--prefix") + 1]) / part).mkdir(parents=True)
            self.programs.add("Rscript")
        if "index" in words and not self.pypi or not Path(words[0]).parent.exists():
            return None
        return "done"

    def answer_r(self, request, names):
        if request == "install" and self.cran:
            self.r_packages.update({name: CRAN[name] for name in names})
        if request in ("install", "versions"):
            return "".join(f"found {name} {version}\n" for name, version in self.r_packages.items())
        return self.r_version

    def ran(self, *parts):
        return [command for command in self.commands if all(part in command for part in parts)]


@pytest.fixture
def machine(monkeypatch, tmp_path):
    machine, venv = Machine(), tmp_path / "venv"
    monkeypatch.setattr("subprocess.run", machine.run)
    monkeypatch.setattr("shutil.which", machine.which)
    monkeypatch.setattr("os.geteuid", lambda: machine.user)
    monkeypatch.setattr("sys.argv", ["set_up"])
    monkeypatch.setattr(set_up_python, "VENV", venv)
    monkeypatch.setattr(set_up_python, "PYTHON", venv / "bin" / "python")
    monkeypatch.setattr(set_up_python, "STAMP", venv / "stamp")
    monkeypatch.setattr(set_up_python, "_PIP", (venv / "bin" / "python", "-m", "pip"))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    monkeypatch.delenv("CI", raising=False)
    system._as_root.cache_clear()
    system._update_lists.cache_clear()
    return machine


def test_a_second_set_up_installs_nothing_and_says_nothing(machine, capsys):
    assert set_up.main() == 0
    assert "installing from CRAN" in capsys.readouterr().out
    machine.commands.clear()
    assert set_up.main() == 0
    assert (machine.ran(" install "), capsys.readouterr().out) == ([], "")


@pytest.mark.parametrize(
    "r_version, rpy2", [("4.2.2", "rpy2>=3.5.9,<3.6"), ("4.5.0", "rpy2>=3.5.9")]
)
def test_pip_gets_the_rpy2_that_fits_r(machine, r_version, rpy2):
    machine.r_version = r_version
    assert set_up.main() == 0
    assert [command.split()[-1] for command in machine.ran("pip install rpy2")] == [rpy2]


def test_without_pypi_debians_own_python_is_used(machine):
    machine.pypi = False
    assert set_up.main() == 0
    assert "python3-statsmodels" in machine.debian
    assert machine.ran("/usr/bin/python3 -m venv --system-site-packages")
    assert machine.ran("pip install") == machine.ran("pip install --no-index") != []


def test_only_missing_or_old_r_packages_go_into_our_own_library(machine, tmp_path):
    machine.r_packages = {**CRAN, "mmrm": "0.3.9", "emmeans": "2.10.0"}
    del machine.r_packages["pwr"]
    assert set_up.main() == 0
    [command] = machine.ran("packages.R install")
    assert command.endswith(f"{tmp_path}/data/sap-parity/R-4.2 mmrm pwr")


def test_root_installs_r(machine):
    machine.programs.remove("Rscript")
    assert set_up.main() == 0
    assert "r-base-core" in machine.debian and machine.r_packages == CRAN


def test_another_user_goes_through_sudo(machine):
    machine.user = 1000
    machine.programs.add("sudo")
    assert set_up.main() == 0
    assert machine.ran("apt-get") == machine.ran("sudo env", "apt-get") != []


def test_without_root_or_pypi_it_stops_with_the_apt_command(machine, capsys):
    machine.user, machine.pypi = 1000, False
    assert set_up.main() == 1
    assert "failed: as root, run: apt-get update && apt-get install py" in capsys.readouterr().out
    assert not machine.ran("apt-get")


def test_without_root_a_conda_tool_gives_live_r(machine):
    machine.user, machine.programs = 1000, {"apt-get", "micromamba"}
    assert set_up.main() == 0
    assert machine.ran("micromamba env create", "environment.yml") and machine.ran("pip install")
    assert not machine.ran("apt-get") and machine.r_packages == CRAN
    machine.commands.clear()
    assert set_up.main() == 0
    assert not machine.ran("micromamba")


def test_with_root_apt_is_taken_before_conda(machine):
    machine.programs.add("micromamba")
    assert set_up.main() == 0
    assert machine.ran("apt-get") and not machine.ran("micromamba")


@pytest.mark.parametrize("ci", [False, True])
@pytest.mark.parametrize(
    "changes, said",
    [
        ({"user": 1000, "programs": {"apt-get"}}, "apt-get install r-base-core"),
        ({"programs": set()}, "install R: see docs/install.md"),
        ({"cran": False}, "CRAN did not give TMB, mmrm"),
    ],
    ids=["no-r-or-root", "no-r-or-apt", "no-cran"],
)
def test_without_live_r_it_goes_on_except_in_ci(machine, monkeypatch, capsys, changes, said, ci):
    vars(machine).update(changes)
    monkeypatch.setenv("CI", str(ci).lower())
    assert set_up.main() == ci
    printed = capsys.readouterr().out
    assert said in printed
    assert ("RECORDED" in printed) != ci
    assert machine.ran("pip install -e")
