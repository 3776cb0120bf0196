import pytest


def test_cities_are_ranked_as_in_the_paper(sit):
    user = sit().press("n").enter("cities")
    user.enter("competition,distance,transport cost", "0.13", "0.2", "0.17", "0.1", "0.05", "0.05", "0.3")
    assert "0.6963" in user.read()
    assert next(iter(user.session.scores.values())) == pytest.approx(0.655217, abs=1e-6)


def test_two_columns_get_the_signed_rank_test(sit):
    text = sit().press("t").enter("weeks", "", "").read()
    assert "intervals is lower than direct in 21" in text


def test_models_are_compared_and_a_bad_file_does_not_lose_the_list(sit, folder):
    (folder / "broken.smo").write_text("D\n1")
    user = sit("plants-normal").press("r", "u", "a").enter("broken")
    assert "broken.smo" in user.text
    user.press("enter", "a").enter("plants-uniform").press("w").enter("service", "0.8,0.9", "")
    assert "plants-normal is lower than plants-uniform" in user.read()
    text = user.press("escape", "c").read()
    assert "plants-uniform" in text and "97,580" in text


def test_a_click_on_a_model_where_a_table_is_needed_is_refused(sit, folder):
    (folder / "plan.smo").touch()
    user = sit().press("n").click("plan.smo")
    assert "plan.smo is a model, not a table" in user.message
    assert "a table is needed here" in user.text


def test_a_click_ticks_a_line_even_while_a_list_is_being_typed(sit):
    user = sit("plants-normal").press("h", "j").type("1,2")
    assert "3 of 6 ticked" in user.click("budget").text
