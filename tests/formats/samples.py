"""One small file in each format, and ways of damaging a file."""

import gzip
import re

from kcproof.formats.instances.reading import parse_instance
from kcproof.formats.models import FORMATS, parse_model
from kcproof.formats.text import decode, extension

SAMPLES = {
    "a.json": '{"sizes": [3, 5.5, "7/2"], "demand": 9,\n "costs": [2, 4, 5], "names": ["é", "b", "c"]}\n',
    "b.json": '{"capacities": [3, 5], "demand": 6,\n "opening_costs": [2, 4], "unit_costs": [1, 0]}\n',
    "a.csv": 'Stock\n\ndemand,9\nname,size,cost\n"Café, old",3,2.5\nb,"1,200",4\nc,7,5\nTotal,1210,11.5\n',
    "b.csv": "sep=;\nsite;capacity;opening cost;unit cost;demand\na;3;2;1,5;6\nb;5;4;0;\n",
    "c.json": '{"capacity": 9, "items": [{"name": "a", "weight_kg": 5, "value": 4},\n'
    ' {"weight_kg": 6, "value": 3}]}\n',
    "c.csv": "capacity,9\nitem,weight,value\n,kg,EUR\na,5,4\nb,6,3\nc,2,8\nTotal,13,15\nAverage,4.33,5\n",
    "b.lp": "\\ LP format - for model browsing.\nMaximize\n a-b + 2 1st\n"
    "Subject To\n r-1: a-b + 1st <= 4\nBinaries\n a-b\nEnd\n",
    "pisinger.csv": "p_1\nn 2\nc 6\nz 4\ntime 0.00\n1,4,5,1\n2,3,6,0\n-----\n\n"
    "p_2\nn 2\nc 3\nz 8\ntime 0.00\n1,8,2,1\n2,1,9,0\n-----\n",
    "plain": "3 9\n4 5\n3 6\n8 2\n1 0 1\n",
    "a.kp": "\n3\n9\n\n4 5\n3 6\n8 2\n",
    "test.in": "3\n0 4 5\n1 3 6\n2 8 2\n9\n",
    "ssfctp": "3\n9\n4 5 6\n1.5 0 2.25\n7 8 9\n",
    "a.lp": "\\ a comment\nMaximize\n obj: 3 x + 2 y[1,2] - z + 1.5\n"
    "Subject To\n c1: x + y[1,2]\n  + z <= 4\n"
    " r: -2 <= x - z <= 1e3\n x + 3 w = 2\nBounds\n -inf <= z <= 5\n w free\n x >= 0.5\n"
    "Generals\n x\nBinaries\n y[1,2]\nEnd\n",
    "a.mps": "* a comment\nNAME demo\nOBJSENSE\n MAX\nROWS\n N obj\n L c1\n E c2\n"
    "COLUMNS\n M 'MARKER' 'INTORG'\n"
    " x obj 1 c1 2\n M 'MARKER' 'INTEND'\n y obj 1.5D1 c2 1/3\n"
    "RHS\n B c1 4 c2 1\n B obj -2\nRANGES\n R c2 -1\n"
    "BOUNDS\n UP D x 4\n MI D y\nENDATA\n",
    "a.ine": "title\nH-representation\nlinearity 1 3\nbegin\n3 3 rational\n0 1 0\n1/2 0 -1\n-1 1 1\nend\n"
    "maximize\n0 1 2\nproject 1 2\n",
    "a.ext": "V-representation\nbegin\n3 3 integer\n1 0 0\n0 1 1\n0 1 -1\nend\nlinearity 1 3\n",
    "a.ieq": "DIM = 2\nVALID\n1 1\nELIMINATION_ORDER\n0 1\nINEQUALITIES_SECTION\n(  1) +2x1- x2 == 1\n"
    "-4/15x2 >= -1\nEND\n",
    "a.poi": "DIM = 2\nCONV_SECTION\n(1) 3 5/3\n0 0\nCONE_SECTION\n0 1\nEND\n",
}
_WORDS = [
    *(
        b"",
        b"-1",
        b"0",
        b"1e999999999",
        b"1e99999",
        b"9" * 5000,
        b"1/0",
        b"nan",
        b"inf",
        b"-inf",
        b"1e30",
        b"1,234",
    ),
    *(
        b"999999999999",
        b'"',
        b"[",
        b"{",
        b"{}",
        b"(",
        b":",
        b"::",
        b"<=",
        b"=",
        b"\\",
        b"*",
        b"$",
        b"#",
        b"# ",
    ),
    *(
        b"\n",
        b"\t",
        b";",
        b",",
        b".",
        b"-",
        b"\x00",
        b"\x1b[2J",
        b"\xff",
        b"\x0c",
        b"null",
        b"\\ud800",
        b"Total",
    ),
    *(b"end", b"begin", b"RHS", b"free", b"demand", b"size", b"\xc2\xb2", b"\xe2\x88\x92", b"\xe2\x80\xa8"),
]


def parse(name, data, **options):
    """Read bytes as the file `name` would be read: a ModelFile, or an instance and its notes."""
    data = data.encode() if isinstance(data, str) else data
    if extension(name) in FORMATS:
        return parse_model(decode(data, name), **options)
    return parse_instance(data, name, **options)


def damage(data, rng):
    """The file after one to three cuts, swaps, repeats or stray words."""
    for _ in range(rng.choice((1, 1, 2, 3))):
        pieces = rng.choice(
            (data.splitlines(True), re.findall(rb"\w+|\W", data), re.findall(rb"\S+|\s", data))
        )
        if not pieces:
            break
        k, other = rng.randrange(len(pieces)), rng.randrange(len(pieces))
        match rng.randrange(8):
            case 0:
                del pieces[k]
            case 1:
                pieces.insert(k, pieces[other])
            case 2:
                pieces[k], pieces[other] = pieces[other], pieces[k]
            case 3:
                pieces = [data[: rng.randrange(len(data))]]
            case 4:
                pieces[k] = rng.randbytes(1)
            case 5:
                pieces.insert(k, rng.choice(_WORDS))
            case _:
                pieces[k] = rng.choice(_WORDS)
        data = b"".join(pieces)
    if rng.random() < 0.03:
        data = rng.choice((gzip.compress(data, mtime=0), data.decode("latin-1").encode("utf-16")))
        k = rng.randrange(len(data))
        data = data[:k] + rng.randbytes(rng.randrange(2)) + data[k + 1 :]
    return data


def is_clean(message, name):
    """Whether an error is one short printable line that names the file."""
    return message.startswith(name) and message.isprintable() and len(message) < 400 + len(name)
