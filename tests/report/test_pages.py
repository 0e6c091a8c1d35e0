"""The page of every kind of certificate: what it says, and that it stands alone."""

import gzip
import hashlib
import json
import os
import random
import re
import subprocess
from html import escape
from pathlib import Path
from xml.etree import ElementTree

import pytest

from kcproof import InputError, Knapsack, RejectedError, certify_instance
from kcproof.certificate.checked import Certificate
from kcproof.checker import CLAIMS
from kcproof.checker.bundle import check_bytes
from kcproof.model.words import escape_controls
from kcproof.report.build import build_report
from tests.report.samples import NAMES, REFUTED, SAMPLES, Page, sample
from tests.support import ROOT, changed, needs_tool


def page(source):
    return Page(build_report(sample(source) if isinstance(source, str) else source).html())


def encoded(document):
    return json.dumps(document).encode()


def without_scripts(words):
    return re.sub("[_^{}`]", "", words)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_page_has_the_checkers_words_and_needs_nothing(name):
    html = build_report(data := sample(name)).html()
    shown = Page(html)
    for finding in check_bytes(data).findings:
        for words in (f"{finding.verdict.upper()} {finding.statement}", *finding.rests_on):
            assert without_scripts(words) in without_scripts(shown.text)
    assert hashlib.sha256(data).hexdigest() in shown.text and "kcproof check certificate.json" in shown.text
    assert shown.pictures == SAMPLES[name][0]
    assert ("REFUTED" in shown.text) == (name in REFUTED) == ("proved" not in shown.text.lower())
    assert not {tag for tag, _ in shown.tags} & {"script", "link", "img", "iframe", "a", "image", "use"}
    assert not {key for _, attributes in shown.tags for key in attributes} & {"src", "href"}
    assert "url(" not in html and "@import" not in html and len(html) < 150_000
    for svg in re.findall("<svg.*?</svg>", html, re.DOTALL):
        assert len(ElementTree.fromstring(svg)) > 3


def test_the_samples_have_every_kind_of_claim_of_version_1():
    documents = [json.loads(sample(name)) for name in SAMPLES]
    kinds = {(each["subject"]["kind"], claim["kind"]) for each in documents for claim in each["claims"]}
    assert kinds == {(s, kind) for s in CLAIMS for kind, claim in CLAIMS[s].items() if claim.version == 1}


@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("explicit", ["6", "25", "32"]),
        ("explicit", ["items chosen", "3, 5"]),
        ("explicit", ["4", "227/10 (= 22.7)", "none"]),
        ("gates", ["5 to 9", "5", "1", "5 to 13", "27"]),
        ("facility", ["4", "12", "21", "1/2"]),
        ("facility-gates", ["2", "100"]),
        ("reduction", ["demand", "6000", "4"]),
        ("optimal", ["maximise", "3 x + 2 y + 1"]),
        ("optimal", ["x", "19/11"]),
        ("infeasible", ["high", "x + y ≤ 2"]),
        ("cuts", ["1", "1/100 (= 0.01)", "a cover of need"]),
        ("weak", ["the target meets", "x3 + x4 + x6 ≥ 4/5"]),
        ("violated", ["the target meets", "x + y ≤ 3"]),
        ("violated", ["the point gives", "4"]),
        ("cut-off", ["the projection meets", "x ≤ 2"]),
        ("wrong-entry", ["F·V there", "8"]),
        ("wrong-entry", ["the matrix there", "7"]),
    ],
)
def test_the_tables_hold_the_certificates_numbers(name, row):
    assert row in page(name).rows


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("facet", "PROVED: Is 2 x1 + x2 + x3 + x4 + x5 + x6 ≤ 3 a facet?"),
        ("refuted-ideal", "REFUTED: Is the formulation ideal?"),
        ("mip", "PROVED: What is the integer optimum?"),
        ("facility-cuts", "PROVED: Does a small LP imply the weakened flow cover inequalities?"),
        ("knapsack-uncapacitated", "PROVED: Does a small LP imply the uncapacitated cover inequalities?"),
    ],
)
def test_the_title_names_the_claim(name, title):
    html = build_report(ROOT / "certificates" / f"{name}.cert.json").html()
    assert f"<title>{title}</title>" in html and f"<h1>{title.partition(': ')[2]}</h1>" in html


def test_names_stay_text():
    shown = page("named")
    for k in (0, 1, 2, 3):
        assert escape_controls(NAMES[k]) in [row[1] for row in shown.rows if row[:1] == [str(k + 1)]]
    document = json.loads(sample("violated"))
    for entry, name in zip(document["subject"]["variables"][::2], ["</text><b>_i", "x_1^2 Σ_i ≥"]):
        entry["name"] = name
    shown = page(encoded(document))
    assert "onto '</text><b>_i', 'x_1^2 " in shown.text
    assert ["the target meets", "</text><b>_i + x_1^2 Σ_i ≥ ≤ 3"] in shown.rows
    assert not {"sub", "sup"} & {tag for tag, _ in shown.tags}


def test_one_refuted_claim_makes_the_page_a_refutation():
    document = json.loads(sample("wrong-entry"))
    document["claims"] = json.loads(sample("matrix"))["claims"] * 20 + document["claims"]
    html = build_report(encoded(document)).html()
    assert "<title>REFUTED" in html and 'class="verdict refuted"' in html and "verdict proved" not in html
    assert "multiply to 8" in html and "first 12 of 21 claims" in html


def test_foreign_leaves_get_no_protocol_of_ours():
    document = json.loads(sample("tiny"))
    for leaf in document["claims"][0]["leaves"]:
        leaf["name"] = "h1" + leaf["name"][1:]
    assert page(encoded(document)).pictures == {"slacks", "product"}


def test_a_large_instance_is_summarised():
    sizes = random.Random(1).choices(range(1, 10**6), k=3000)
    html = build_report(certify_instance(Knapsack(sizes, sum(sizes) // 2))).html()
    assert len(html) < 100_000 and "(the first 12 of 3,000)" in html and "too large to draw" in html


@pytest.mark.parametrize("level", ["explicit", "schema"])
def test_numbers_past_every_float_and_pythons_digit_limit(level):
    big = 10**4400
    instance = Knapsack([big - 1, big], big, costs=[0, big])
    shown = page(certify_instance(instance, level=level))
    assert ["demand D", "≈1e4400"] in shown.rows and {"headers", "bounds"} <= shown.pictures


def test_the_command(cli):
    packed = gzip.compress(sample("violated"))
    Path("my cert.json.gz").write_bytes(packed)
    ran = cli("report", "my cert.json.gz", "-o", "page.HTML", "--json")
    sha256 = hashlib.sha256(packed).hexdigest()
    assert (ran.status, ran.json) == (0, {"verdict": "refuted", "sha256": sha256, "files": ["page.HTML"]})
    first = Path("page.HTML").read_text("utf-8")
    assert sha256 in first and "kcproof check 'my cert.json.gz'" in Page(first).text
    ran = cli("report", Path("my cert.json.gz").resolve(), "-o", "page.HTML")
    assert ran.out.startswith("REFUTED: ") and Path("page.HTML").read_text("utf-8") == first


@pytest.mark.parametrize(
    ("source", "output", "status", "words"),
    [
        ("false.json", "out.html", 1, "false.json: certificate rejected: claims[0].rank"),
        ("false.json", "out.tex", 1, "rejected"),
        ("absent.json", "out.html", 2, "absent.json: cannot read"),
        ("gates.html", "out.pdf", 2, "out.pdf: name a report .html"),
        ("gates.html", "out.svg", 2, "--level explicit"),
        ("gates.html", "gates.html", 2, "would replace the input"),
        ("gates.html", "no/out.html", 2, "does not exist"),
    ],
)
def test_a_refusal_writes_nothing(cli, source, output, status, words):
    Path("gates.html").write_bytes(sample("gates"))
    Path("false.json").write_bytes(encoded(changed(json.loads(sample("gates")), "claims.0.rank", "1")))
    ran = cli("report", source, "-o", output)
    assert (ran.status, ran.out) == (status, "") and words in ran.err
    assert sorted(path.name for path in Path().iterdir()) == ["false.json", "gates.html"]


def test_a_certificate_in_memory_is_checked_again():
    genuine = certify_instance(Knapsack([3, 5, 7], 9)).certificate
    with pytest.raises(RejectedError):
        build_report(Certificate(genuine.data.replace(b'"demand":"9"', b'"demand":"8"'), genuine.check))
    with pytest.raises(InputError, match="this Knapsack has no certificate"):
        build_report(Knapsack([3], 1))


def test_the_readme_picture_is_what_the_product_draws(cli):
    cli("certify", "--sizes", "3,5,7,8", "--demand", "12", "--costs", "2,4,5,7", "-o", "small.json")
    assert cli("report", "small.json", "-o", "factorization.svg").status == 0
    drawn, kept = (folder / "factorization.svg" for folder in (Path(), ROOT / "docs"))
    assert drawn.read_text("utf-8") == kept.read_text("utf-8"), "redraw it by the README's commands"


# The page runs no script, so a frame as wide as a phone holds it and measures it.
MEASURE = """<meta charset="utf-8"><iframe srcdoc="%s" width="420" height="900"></iframe>
<pre id="out"></pre><script>
onload = () => {
  const page = frames[0].document, all = selector => [...page.querySelectorAll(selector)];
  const outside = (inner, outer) => inner.left < outer.left - 1 || inner.right > outer.right + 1
    || inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1;
  out.textContent = JSON.stringify({
    banner: getComputedStyle(page.querySelector(".verdict")).backgroundColor,
    drawn: all("svg").filter(svg => svg.getBoundingClientRect().height > 100).length,
    clipped: all("svg text").filter(text =>
      outside(text.getBoundingClientRect(), text.closest("svg").getBoundingClientRect())).length,
    overflow: page.documentElement.scrollWidth > page.documentElement.clientWidth,
    requests: frames[0].performance.getEntriesByType("resource").length,
    name: all("td")[1].textContent,
  });
};
</script>"""


@needs_tool("chromium")
def test_in_a_browser(tmp_path):
    document = json.loads(sample("explicit"))
    document["subject"]["names"] = NAMES
    (tmp_path / "frame.html").write_text(MEASURE % escape(build_report(encoded(document)).html()), "utf-8")
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync --dump-dom"
    )
    command = ["chromium", *flags.split(), f"--user-data-dir={tmp_path / 'profile'}"]
    command += ["--no-sandbox"] * (os.geteuid() == 0) + [(tmp_path / "frame.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True).stdout
    assert json.loads(Page(re.search('<pre id="out">(.*?)</pre>', dom)[1]).text) == {
        "banner": "rgb(26, 127, 55)",
        "drawn": 5,
        "clipped": 0,
        "overflow": False,
        "requests": 0,
        "name": NAMES[0],
    }
