import pytest

from fleetram.schemas.errors import ProgramError
from fleetram.schemas.toml_files import parse_toml
from tests.programs import make_program


@pytest.mark.parametrize(
    ("name", "encoding"), [("Frégate", "cp1252"), ("충무함", "cp949"), ("충무함", "utf-16")]
)
def test_a_program_file_is_decoded_as_a_log_is(name, encoding):
    assert parse_toml(f'name = "{name}"'.encode(encoding), "p") == {"name": name}


@pytest.mark.parametrize("content", ['name = "Фрегат"'.encode("cp1251"), 'name = "é'.encode() + b'\xe9"'])
def test_another_code_page_is_refused(content):
    with pytest.raises(ProgramError, match="Save it as UTF-8"):
        parse_toml(content, "p")


def test_text_pasted_from_a_page():
    assert parse_toml('```toml\nname\xa0= "A"\n```\n'.encode(), "p") == {"name": "A"}


def test_a_code_page_that_rests_on_a_few_letters_is_a_finding(tmp_path):
    program = make_program(tmp_path, assets=("海军",))
    path = tmp_path / "program.toml"
    path.write_bytes(path.read_text(encoding="utf-8").encode("gbk"))
    finding = program.run().one("from findings where code = 'encoding_guessed'")
    assert finding["source_file"] == "program.toml"
    assert "海军".encode("gbk").decode("cp949") in finding["message"]
