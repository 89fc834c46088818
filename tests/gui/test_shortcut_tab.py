def test_the_curator_sets_the_shortcut(user, bench):
    user.open(bench.catalog.folder, "Curator")
    user.press("Ctrl+6")
    tab = user.screen.shortcut
    user.screen.tabs.setCurrentWidget(tab)
    tab.top_k.setValue(10)
    tab.share.setValue(25)
    user.click("Save the shortcut")
    assert (bench.now.protocol.top_k, bench.now.protocol.audit_share) == (10, 0.25)
