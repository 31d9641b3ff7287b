"""The Tab key at the prompt."""

import pytest

LEFT = "\x1b[D"


@pytest.fixture(scope="module")
def console(shared_guest):
    session = shared_guest.session()
    session.run("mkdir -p /names/folder/inner /names/bin; cd /names; myfunction() { echo fn; }")
    session.run("touch file.txt .hidden é1 è2 bin/zeta-data; cp /bin/echo bin/zeta")
    session.run("PATH=$PATH:/names/bin:/bin; top=/names")
    return session


@pytest.mark.parametrize("keys, output", [
    ("prin\t'%s.\\n' x", "x."),
    ("typ\tumas\t", "umask is a shell builtin"),
    ("myf\t", "fn"),
    ("zet\ton PATH", "on PATH"),
    ("true && false | v=1 2>/dev/null env zet\tlate", "late"),
    ("echo $(zet\tinner)", "inner"),
    ("./b\tz\tpath", "path"),
    ("echo fi\tfo\t\t", "file.txt folder/inner/"),
    ("echo /nam\t.\t..\t", "/names/.hidden ../"),
    ('echo $top/fi\t"${top}/fi\t', "/names/file.txt /names/file.txt"),
    ("cd ~/nam\t; pwd", "/names"),
    ("echo if=/dev/nu\t", "if=/dev/null"),
    ("wc -c <fi\t", "0"),
    ("(cd f\t; pwd)", "/names/folder"),
    (f"echo fiend{LEFT * 3}\t", "file.txt end"),
    ("echo nothing\t # fi\t", "nothing"),
    ("echo $(touch ran)/x\t\x15ls ran 2>&- || echo nothing ran", "nothing ran"),
    ("\techo 'a\x16\tb'", "a\tb"),
])
def test_completion(console, keys, output):
    assert console.run(keys) == output + "\n"


@pytest.mark.parametrize("quote", ["", "'", '"'])
@pytest.mark.parametrize("name", ["a b", "it's", '"$x"\\', "`ls`;*&", "(~#=[?]", "\n\033c\t\r"])
def test_odd_names_are_quoted(console, name, quote):
    octal = "".join(f"\\{byte:03o}" for byte in name.encode())
    console.run(f"rm -f odd*; echo found > \"$(printf 'odd{octal}')\"")
    console.send(f"cat {quote}od\t\r")
    echo, _, output = console.prompt().partition("\n")
    assert output == "found\n" and "\033" not in echo


def test_the_choices_are_listed_and_the_line_is_kept(console):
    console.run("rm -f odd*")
    console.send("echo \t")
    console.expect_exact("# echo ")
    assert console.before.split() == ["echo", "bin/", "file.txt", "folder/", "è2", "é1"]
    assert console.run("é\t") == "é1\n"
    console.send("rm\t")
    console.expect_exact("# rm")
    assert console.before.split() == ["rm", "rm", "rmdir"]
    console.run("\x15")


def test_tab_is_plain_in_a_here_document(console):
    console.send("cat <<END\rfi\tx\rEND\r")
    assert console.prompt().endswith("\nfi\tx\n")
