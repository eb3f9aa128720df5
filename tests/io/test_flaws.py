"""Files that were cut off, pasted together or summed up."""

import pytest

WHOLE = "id,time,x,y\n" + "".join(f"a,{t},500{t}.5,4000.125\n" for t in range(8))


@pytest.mark.parametrize("end", ["4", "400", '"4000.125'])
def test_a_cut_in_the_last_cell_is_refused(refusal, end):
    assert "seems truncated" in refusal(f"{WHOLE}a,8,5000.5,{end}")


@pytest.mark.parametrize("end", ["4000", "4000.", "4000.1"])
def test_lost_decimals_raise_a_warning(read, end):
    with pytest.warns(UserWarning, match="may be truncated"):
        assert read(f"{WHOLE}a,8,5000.5,{end}").report.fixes == 9


@pytest.mark.parametrize("end", ["4000.125", "4000.12", "40\n", "9.5"])
def test_whole_last_rows(read, fixes, end):
    assert fixes(read(f"{WHOLE}a,8,5000.5,{end}"))[-1] == ("a", 8, 5000.5, float(end))


def test_a_second_header(read, refusal):
    assert "Row 10 of herd.csv is a second header" in refusal(f"{WHOLE}id,time,y,x\nb,0,4000,5000\n")
    with pytest.warns(UserWarning, match="row 10"):
        assert read(f"{WHOLE}id,time,x,y\nb,0,5000,4000\n").ids == ["a", "b"]


def test_totals_are_no_entity(read):
    with pytest.warns(UserWarning, match="that is labelled"):
        tracks = read(f"{WHOLE}Total,28,40004,32001\nMean:,3.5,5000.5,4000.125\n")
    assert (tracks.ids, tracks.end, tracks.report.hidden.first) == (["a"], 7, (10, 11))
    assert read(f"{WHOLE}Sum,0,1,2\nSum,1,1,2\n").ids == ["Sum", "a"]
