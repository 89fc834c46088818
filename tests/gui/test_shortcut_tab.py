def test_the_curator_sets_the_shortcut(user, bench):
    user.open(bench.catalog.folder, "Curator")
    user.press("Ctrl+6")
    tab = user.screen.shortcut
    user.screen.tabs.setCurrentWidget(tab)
    user.settle()
    tab.top_k.setValue(10)
    tab.share.setValue(25)
    user.click("Change the shortcut…")
    assert "shortcut.top_k: none → 10" in user.text()
    assert bench.now.protocol.top_k is None
    user.click("Change")
    assert (bench.now.protocol.top_k, bench.now.protocol.audit_share) == (10, 0.25)
