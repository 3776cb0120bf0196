"""The functions, the commands and the menus are made from the same declarations, and refuse the same values."""

import inspect
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import smolap
from smolap.cli import main
from smolap.library.option_kinds import SwitchOption
from smolap.library.question import menu_entries, question_named
from smolap.tui.menus.menu import Item
from smolap.tui.menus.sensitivity import SensitivityMenu
from tests.tui.conftest import folder, quick, sit  # noqa: F401

ROOT, PLANTS = Path(__file__).parents[2], "plants-normal"
# The command without its model; the keywords; the keys from the main menu, then "|" before each typed answer;
# and the reason that all three must give.
REFUSALS = [
    ("solve --time-limit -1", {"time_limit": -1}, "o|||-1", "must not be negative, and is -1"),
    ("solve --time-limit soon", {"time_limit": "soon"}, "o|||soon", "'soon' is not a number"),
    ("solve --relax 1=-5%", {"relax": {1: "-5%"}}, "o|||||-5%", "must not be negative, and is -5"),
    ("relax --level 3 --by -1", {"level": 3, "by": -1}, "hg|3|-1", "must not be negative, and is -1"),
    ("tradeoff --improve 4 --by 0%", {"improve": 4, "by": "0%"}, "hf|4|0%", "must be above 0, and is 0"),
    ("tradeoff --improve 4 --by -1", {"improve": 4, "by": -1}, "hf|4|-1", "must be above 0, and is -1"),
    ("tradeoff --improve 1 --by 5%", {"improve": 1, "by": "5%"}, "hf|1|5%", "demand is at 0"),
    ("tradeoff --curve 3,3", {"curve": (3, 3)}, "hh|3|3", "two different levels, not budget twice"),
    ("orders --levels 2", {"levels": [2]}, "hj|2", "at least two"),
    ("orders --levels 2,9", {"levels": [2, 9]}, "hj|2,9", "level 9 does not exist"),
    ("simulate --draws 1", {"draws": 1}, "hl|1", "at least 2 and at most 10,000,000; not 1"),
    ("simulate --draws 2.5", {"draws": 2.5}, "hl|2.5", "must be a whole number"),
    ("simulate --seed -1", {"seed": -1}, "hl||-1", "whole number of at least 0; not -1"),
    ("sweep --vary mean=1:2", {"vary": {"mean": "1:2"}}, "hk|mean|1:2", "a range is written from:to:step"),
    ("sweep --vary mean=+20%", {"vary": {"mean": "+20%"}}, "hk|mean|+20%|", "write 120%"),
    ("sweep --vary sd=1 --vary sd=2", {"vary": [("sd", "1"), ("sd", "2")]}, "hk|dev|1|dev|2", "varied twice"),
    ("fuzzy --weights=-1,1,1,1,1,1", {"weights": [-1, *[1] * 5]}, "ht||-1", "must not be negative"),
    ("fuzzy --limits 1=5", {"limits": {1: [5]}}, "ht|||5", "give two limits, the worst first"),
    ("fuzzy --limits 1=0:5", {"limits": {1: (0, 5)}}, "ht|||0:5", "must be"),
    ("evaluate --set 1=many", {"values": {1: "many"}}, "hrt|many", "'many' is not a number"),
    ("show --service-level 95", {"service_level": 95}, "hd|every|95", "a probability from 0 to 1"),
    ("show --mean=-10%", {"mean": "-10%"}, "hd|every||-10%", "write 90%"),
    ("show --sd -1", {"sd": -1}, "hd|every|||-1", "must not be negative, and is -1"),
    ("show --rhs budget=lots", {"rhs": {"budget": "lots"}}, "hd|budget|lots", "'lots' is not a number"),
]


def reason(message):
    """Less the keyword, flag or label before it."""
    return re.sub(r"^(smolap: )?([\w -]{2,20}: )?", "", " ".join(message.split()))


@pytest.fixture
def user(sit):  # noqa: F811
    return sit(PLANTS).press("f", "enter", "escape")


@pytest.mark.parametrize(("line", "keywords", "typed", "why"), REFUSALS, ids=[each[0] for each in REFUSALS])
def test_a_bad_value_gets_the_same_refusal_everywhere(user, capsys, line, keywords, typed, why):
    command, *flags = shlex.split(line)
    with pytest.raises(smolap.InputError, match=re.escape(why)) as refusal:
        getattr(smolap, "change" if command == "show" else command)(PLANTS, **keywords)
    keys, *answers = typed.split("|")
    in_the_menus = user.press(*keys).enter(*answers).message
    assert main([command, PLANTS, *flags]) == 2
    assert reason(capsys.readouterr().err) == reason(in_the_menus) == reason(str(refusal.value))


@pytest.mark.parametrize(
    ("line", "keys", "typed", "why"),
    [
        ("show plants-normal --weight 1=-1", "j", ["N 1 1 -1"], "is -1; count the row's other side"),
        ("show plants-normal --mean=-10%", "j ctrl+n ctrl+n right right right", ["-10%"], "write 90%"),
        (
            "show plants-normal --sd -1",
            "j ctrl+n ctrl+n right right right right",
            ["-1"],
            "this must not be negative, and is -1",
        ),
        (
            "show plants-normal --service-level 95",
            "j ctrl+n ctrl+n right right",
            ["95"],
            "such as 0.95; not 95",
        ),
        ("show plants-normal --mean=-10%", "v escape h d", ["1", "", "-10%"], "write 90%"),
        (
            "location plants.csv --service-level 95",
            "k r p l a n t s enter ctrl+n right",
            ["95"],
            "such as 0.95; not 95",
        ),
        ("solve plants-normal -o .", "c", ["."], "is a folder; add a name for the file"),
        ("examples dairy.xlsx -o d.csv", "m", ["dairy", "d.csv"], "give the copy a name that ends in .xlsx"),
    ],
)
def test_the_editors_and_the_file_forms_refuse_in_the_commands_words(sit, capsys, line, keys, typed, why):  # noqa: F811
    assert main(line.split()) == 2
    assert why in capsys.readouterr().err
    assert why in sit(PLANTS).press(*keys.split()).enter(*typed).message


def test_a_sample_table_is_copied_in_the_format_of_its_new_name_everywhere(sit):  # noqa: F811
    assert main(["examples", "cities.csv", "-o", "command.xlsx"]) == 0
    sit().press("m").enter("cities", "menu.xlsx")
    assert Path("menu.xlsx").read_bytes()[:2] == Path("command.xlsx").read_bytes()[:2] == b"PK"


def test_the_m_of_a_format_1_file_grows_with_one_demand_after_another_everywhere(sit):  # noqa: F811
    model = smolap.load(ROOT / "tests" / "release" / "saved" / "built-plain.smo")
    user = sit(model).press("v", "escape", "h")
    for row, target in ("demand North", "500"), ("demand South", "2000"):
        model = smolap.change(model, rhs={row: target})
        assert user.press("d").enter(row, target).press("escape").session.model == model
    assert user.session.result.solution.plan.achievement[model.level_names.index("demand")] == 0


def test_a_time_limit_of_0_stops_at_once_everywhere(user):
    """Programs may rely on this: it is what the released command and library do."""
    assert smolap.solve(PLANTS, time_limit=0).data["reason"] == "time limit"
    assert main(["solve", PLANTS, "--time-limit", "0"]) == 3
    assert "time limit" in user.press("o").enter("", "", "0").press("ctrl+s", "f", "enter").read()


def test_a_form_that_is_refused_during_the_run_comes_back_as_typed(user):
    text = user.press("h", "f").enter("demand", "12.5%").text
    assert "1 demand, now 0" in text and "12.5%" in text
    assert "62,040" in user.enter("transport", "").read()


def test_the_menus_show_the_warnings_that_the_command_gives(sit, capsys):  # noqa: F811
    Path("towns.csv").write_text("town,rent,remark\nAyr,3,wet\nBude,5,windy\n")
    assert main(["rank", "towns.csv"]) == 0
    warning = capsys.readouterr().err.removeprefix("smolap: warning: ").strip()
    assert "remark" in warning
    assert warning in sit().press("n").enter("towns", "", "").read()


@pytest.mark.parametrize(
    ("line", "typed"),
    [("solve --rhs budget=120%", "hd|budget|120%"), ("sweep --vary rhs:budget=120%", "hk|budget|120%|")],
)
def test_a_percentage_for_a_large_target_gets_a_warning_everywhere(user, capsys, line, typed):
    command, *flags = line.split()
    keys, *answers = typed.split("|")
    assert "write x1.2" in user.press(*keys).enter(*answers).read()
    assert main([command, PLANTS, *flags]) == 0
    assert "budget is 1,350 in the model" in capsys.readouterr().err


@pytest.mark.filterwarnings("error")
def test_a_percentage_for_a_rate_gets_no_warning():
    fund = smolap.build("return: 0.05 bonds + 0.1 shares >= 0.06 priority 1")
    assert smolap.change(fund, rhs={"return": "8%"}).rows[0].target == 0.08


def test_a_variable_whose_name_is_a_number_is_set_by_that_name(capsys):
    Path("sizes.csv").write_text("name,2,1,sense,target,priority\nweight,10,1,>=,50,1\n")
    main(["evaluate", "sizes.csv", "--set", "2=3", "--format", "json"])
    assert json.loads(capsys.readouterr().out)["levels"][0]["achievement"] == 20


@pytest.mark.parametrize("name", smolap.QUESTION_NAMES)
def test_a_question_declares_its_functions_keywords_and_is_in_the_manual(name):
    question = question_named(name)
    parameters = inspect.signature(question.function).parameters
    assert question.function is getattr(smolap, name)
    assert [option.name for option in question.options if option.name not in parameters] == []
    assert f"`{name} " in (ROOT / "docs" / "command-line.md").read_text("utf-8")


TRY_IT = """
import smolap
from smolap.cli import main
from smolap.tui.core.session import Session
from tests.tui.user import User

print(smolap.without("plants-normal", "budget"))
assert main(["without", "plants-normal", "--level", "3"]) == 0
session = Session()
session.open(smolap.load("plants-normal"), saved=True)
user = User(session, (80, 24))
print(user.press("h", "w").enter("budget").text)
user.close()
"""


def test_the_three_files_of_the_architecture_page_make_a_function_a_command_and_a_menu_item():
    for name in "smolap", "models":
        shutil.copytree(ROOT / name, name)
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    files = re.findall(r"```python\n# (\S+/without.py)\n(.*?)```", page, re.DOTALL)
    for path, code in files:
        Path(path).write_text(code, "utf-8")
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"}
    done = subprocess.run(
        [sys.executable, "-c", TRY_IT], env=environment, capture_output=True, encoding="utf-8"
    )
    assert (len(files), done.returncode) == (3, 0), done.stderr
    assert re.findall(r"transport cost +(\S+)", done.stdout) == ["54,780"] * 3


def test_a_switch_is_read_as_true_or_false():
    switch = SwitchOption("beside", "show both")
    assert switch.read(1) is True and switch.read(False) is False
    with pytest.raises(smolap.InputError, match="beside: this is True or False; not 'no'"):
        switch.read("no")


def test_a_menu_key_that_is_declared_twice_is_refused(monkeypatch):
    goals = question_named("goals")
    again = goals._replace(menu=[goals.menu[0]._replace(title="Again")])
    monkeypatch.setattr("smolap.library.question.QUESTION_NAMES", [goals, again])
    monkeypatch.setattr("smolap.library.question.question_named", lambda each: each)
    with pytest.raises(ValueError, match="and 'Again' both have the menu key A"):
        menu_entries()


def test_no_two_items_of_the_sensitivity_menu_share_a_key():
    keys = [
        item.letter
        for column in (*SensitivityMenu.COLUMNS, SensitivityMenu.RARE)
        for item in column
        if isinstance(item, Item)
    ]
    declared = [entry.key for name in smolap.QUESTION_NAMES for entry in question_named(name).menu]
    assert len(set(keys)) == len(keys)
    assert len(set(declared)) == len(declared)
    assert set(declared) < set(keys)
