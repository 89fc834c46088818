def test_matchers_get_ranked_lists_and_evidence_and_reviewers_get_neither(demo_user):
    for phase in "123":
        demo_user.press("Ctrl+4", phase)
        assert "likeliest first" in demo_user.text()
    plain = demo_user.screen.comparison.grab().toImage()
    demo_user.press("E")
    said = demo_user.text()
    assert "other whales have" in said or "no pattern in common" in said
    assert (demo_user.screen.comparison.grab().toImage() != plain) == ("whales have" in said)

    demo_user.press("Ctrl+5")
    plain = demo_user.screen.comparison.grab().toImage()
    demo_user.press("E")
    assert demo_user.screen.comparison.grab().toImage() == plain
    assert not any(word in demo_user.text().lower() for word in ("likeliest", "rank", "line up"))


def test_a_second_look_finds_a_missed_match_and_sends_it_to_review(user, drawn):
    user.open(drawn.catalog.folder, "Curator")
    user.press("Ctrl+L", "F5")
    one, other = user.screen.queue[0].images
    assert drawn.truth[one] is drawn.truth[other]
    plain = user.screen.comparison.grab().toImage()
    user.press("E")
    assert "marks line up" in user.text()
    assert user.screen.comparison.grab().toImage() != plain

    waiting = len(user.screen.queue)
    user.press("Y", "N", "F5")
    assert len(user.screen.queue) == waiting - 2
    assert [(m.image, m.other_image) for m in drawn.now.matches.values()] == [(one, other)]
    assert len(drawn.whales()) == 48  # nothing is joined until it has been reviewed
