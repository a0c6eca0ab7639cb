import pytest

from studies.inputs import InputError, load_study


@pytest.fixture
def read(tmp_path):
    """Loads a study from the text or bytes of its file."""

    def read(content, name="tests.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_study(path, **options)

    return read


@pytest.fixture
def refused(read):
    """The error that a file is refused with."""

    def refused(*arguments, **options):
        with pytest.raises(InputError) as raised:
            read(*arguments, **options)
        return raised.value

    return refused
