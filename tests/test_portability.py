"""Nothing calls what Windows lacks. mypy, which checks the code as for Windows, finds the rest."""

import ast
import re
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOURCES = sorted(path for package in ("fv", "postproc") for path in (ROOT / package).rglob("*.py"))
UNIX_MODULES = {
    *("curses", "fcntl", "grp", "posix", "pty", "pwd", "readline", "resource", "syslog", "termios"),
    "tty",
}
# Much else in these modules is missing on Windows, or acts otherwise there. Check before adding.
PORTABLE = {
    "os": {
        *("PathLike", "W_OK", "_exit", "access", "cpu_count", "environ", "fsencode", "fspath"),
        *("getpid", "link", "path", "pathsep"),
    },
    "signal": {"SIGINT", "SIG_IGN", "signal"},
    "multiprocessing": {"Pipe"},
    "concurrent.futures": {"BrokenExecutor", "ThreadPoolExecutor", "as_completed"},
    "tempfile": {"TemporaryDirectory", "TemporaryFile"},
    "time": {"monotonic", "perf_counter", "process_time", "sleep", "time"},
}
UNIX_NAMES = {"is_mount", "symlink_to", "lchmod", "tzset", "float128", "preexec_fn", "pass_fds"}
UNIX_TEXT = re.compile(r"^/(tmp|dev|proc|var|usr|bin)(/|$)|%-[dmHIMSj]")
FORBIDDEN_NAME = re.compile(
    r'[<>:"\\|?*\x00-\x1f]|[ .]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.I
)


def uses_default_encoding(call):
    name = getattr(call.func, "attr", None) or getattr(call.func, "id", "")
    keywords = {keyword.arg: keyword.value for keyword in call.keywords}
    if name == "open":
        modes = [getattr(node, "value", "") for node in [*call.args, keywords.get("mode")]]
        textual = not any(re.fullmatch(r"[rwax]\+?b\+?", str(mode)) for mode in modes)
    else:
        textual = name in ("read_text", "write_text", "TextIOWrapper") or (
            name in ("run", "Popen", "check_output") and "text" in keywords
        )
    return textual and "encoding" not in keywords


def unportable(node):
    match node:
        case ast.Import(names=names):
            return any(
                alias.name in UNIX_MODULES or alias.name.startswith(("multiprocessing.", "concurr"))
                for alias in names
            )
        case ast.ImportFrom(module=module, names=names):
            wanted = {alias.name for alias in names}
            return module in UNIX_MODULES or not wanted <= PORTABLE.get(module, wanted)
        case ast.Attribute(attr=name) | ast.keyword(arg=name) if name in UNIX_NAMES:
            return True
        case ast.Call():
            return uses_default_encoding(node)
        case ast.Constant(value=str(text)):
            return bool(UNIX_TEXT.search(text))
    return False


def faults(source):
    nodes = list(ast.walk(ast.parse(source)))
    imported = {alias.name for n in nodes if isinstance(n, ast.Import) for alias in n.names}
    return [
        ast.unparse(node)
        for node in nodes
        if unportable(node)
        or (
            isinstance(node, ast.Attribute)
            and (module := getattr(node.value, "id", "")) in imported
            and node.attr not in PORTABLE.get(module, {node.attr})
        )
    ]


def test_the_source_is_portable():
    found = {path.name: f for path in SOURCES if (f := faults(path.read_text(encoding="utf-8")))}
    assert found == {}


@pytest.mark.parametrize(
    "source",
    [
        "import fcntl",
        "folder.is_mount()",
        "import os; os.getppid()",
        "from os import sched_getaffinity",
        "import signal; signal.SIGKILL",
        "import multiprocessing; multiprocessing.get_context('fork')",
        "from concurrent.futures import ProcessPoolExecutor",
        "from tempfile import NamedTemporaryFile",
        "path.write_text('°C')",
        "path.open('a')",
        "open(path)",
        "subprocess.run(words, text=True)",
        "Path('/tmp/x')",
        "now.strftime('%-d')",
    ],
)
def test_the_search_finds(source):
    assert faults(source)


def test_windows_allows_the_names_of_our_files_and_of_results():
    """The stored results hold a file of every name that the commands write."""
    tops = ("benchmarks", "cases", "docs", "fv", "postproc", "tests")
    paths = [path.relative_to(ROOT) for top in tops for path in (ROOT / top).rglob("*")]
    assert [path for path in paths if FORBIDDEN_NAME.search(path.name)] == []
    assert max(Counter(path.as_posix().casefold() for path in paths).values()) == 1
