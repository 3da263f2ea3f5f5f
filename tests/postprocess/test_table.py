from mrock_post import table


def test_a_row_may_lack_columns_that_others_have():
    text = table.as_text([{"Job": "a", "auto": 2}, {"Job": "b", "steady": 3}])
    cells = [[cell.strip() for cell in line.split("|")[1:-1]] for line in text.splitlines()]
    assert [cells[0], *cells[2:]] == [["Job", "auto", "steady"], ["a", "2", ""], ["b", "", "3"]]
