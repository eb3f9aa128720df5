"""The caution and the scales of a suggestion, in the summary and on the command line."""

import re

import herds
from click.testing import CliRunner

import trajgroup as tg
from trajgroup_widgets import explore
from trajgroup_widgets.app.cli import main


def calves():
    return herds.collared(herds.mothers_and_calves(0, days=2), 0, every=5, noise=0.5)


def test_a_caution_comes_first_and_goes_with_the_suggested_radius():
    explorer = explore(tg.datasets.crowd(20, 100))
    page = explorer.side.html
    assert page.index("No distance clearly beats chance") < page.index("tg-summary")
    assert 'data-action="scale"' not in page
    explorer.state.eps = 1.234
    explorer.state.updater.worker.wait()
    assert "beats chance" not in explorer.side.html
    explorer.close()


def test_one_click_sets_all_parameters_of_a_scale(press):
    explorer = explore(calves())
    loose = explorer.state.suggestion
    for number, scale in enumerate((*loose.alternatives, loose)):
        press(explorer.side, "scale", str(number))
        explorer.state.updater.worker.wait()
        groups = explorer.groups
        found = groups.structure.eps, groups.structure.alpha, groups.m, groups.delta
        assert found == (scale.eps, scale.alpha, scale.m, scale.delta)
        assert re.findall(r'"scale" value="(\d)" aria-pressed="true"', explorer.side.html) == [str(number)]
    assert number == 1
    explorer.close()


def run_on(tracks, folder, *arguments):
    tracks.to_frame().to_csv(folder / "tracks.csv", index=False)
    return CliRunner().invoke(main, [*arguments, str(folder / "tracks.csv"), "--crs", "planar"]).stderr


def test_the_command_line_says_a_caution_first(tmp_path):
    for command in (["groups"], ["html", "-o", str(tmp_path / "page.html")]):
        assert run_on(tg.datasets.crowd(8, 60), tmp_path, *command).startswith("No distance clearly beats")


def test_the_command_line_gives_the_flags_of_another_scale(tmp_path):
    tracks = calves()
    [close] = tg.Engine(tracks).suggest().alternatives
    assert f"For the closer company: --eps {close.eps:g} --alpha" in run_on(tracks, tmp_path, "groups")
