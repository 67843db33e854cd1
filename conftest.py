"""Which tests run, and in what order."""

collect_ignore_glob = ["tests/released/*.ipynb"]  # stored results, which nbval must not run


def pytest_collection_modifyitems(items):
    """The long tests go first, so that no core is left alone with one at the end."""
    items.sort(key=lambda item: ("product" not in item.path.parts, item.path.suffix != ".ipynb"))
