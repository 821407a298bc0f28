from app.shared.charts.lane_labels import Mark, place_labels


def test_in_a_crowd_the_largest_amounts_keep_their_labels_and_none_overlap():
    marks = [Mark(10.0 * n, {7: 12, 20: 9, 29: 8}.get(n, 1), 30) for n in range(30)]
    placed = place_labels(marks, 300)
    assert {70, 200, 290} <= placed.keys()
    lefts = sorted(placed.values())
    assert all(left + 30 < following for left, following in zip(lefts, [*lefts[1:], 301], strict=True))


def test_a_label_in_line_goes_to_the_left_of_a_mark_that_has_no_room_on_its_right():
    placed = place_labels([Mark(100, 8, 30), Mark(112, 1, 30), Mark(295, 2, 30)], 300, beside=4)
    assert placed == {100: 62, 112: 120, 295: 257}
