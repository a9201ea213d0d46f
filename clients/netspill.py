"""The Python client of netspill, which corrects spillover estimates for network links that were never sampled.

    fit = netspill.estimate(nodes, edges, outcome="y", treatment="x", cap=5, mean_missing_degree=3, sensitivity=True)
    fit.table(file="table.tex")
    fit.plot()

MIT licence. It needs Python 3.9, requests and pandas, and matplotlib for plots. It reads NETSPILL_URL and NETSPILL_KEY.
docs/python.md is the tutorial.
"""

from __future__ import annotations

import contextlib
import difflib
import gzip
import html
import itertools
import json
import math
import numbers
import os
import re
import struct
import sys
import textwrap
import time
import uuid
import warnings
from pathlib import Path
from typing import Any, Callable, Dict, Iterable, Literal, Mapping, NamedTuple, Sequence, Union
from urllib.parse import quote

import numpy as np
import pandas as pd
import requests

__all__ = [
    "Dataset", "Disclosure", "Estimate", "Job", "NetspillError", "NetspillWarning", "Simulation", "Text",
    "budget", "correct", "dataset", "disclose", "estimate", "load", "simulate", "submit_estimate", "submit_simulation",
]

DEFAULT_URL = "http://localhost:3000"
#: For how long to keep trying a busy service, or one that stops answering during a job.
RETRY_SECONDS = 60.0

Json = Dict[str, Any]
Columns = Union[str, Sequence[str]]
File = Union[str, "os.PathLike[str]"]
#: A DataFrame, a dict of columns, a `Dataset` or the path of a file; for a network, also a networkx graph.
Table = Any
Which = Literal["corrected", "naive", "bootstrap"]


# Errors and warnings


class NetspillError(Exception):
    """A refusal. `code` is stable; `status` and `errors` (pointers into the request) are set if the service made it."""

    def __init__(self, code: str, detail: str, status: int | None = None, errors: Sequence[Json] = ()) -> None:
        super().__init__(code, detail, status, errors)
        self.code, self.detail, self.status, self.errors = code, detail, status, list(errors)

    def __str__(self) -> str:
        return f"{self.detail} [{self.code}]"


class NetspillWarning(UserWarning):
    """Something that a referee would point out. `code` is stable, and ends the message in square brackets."""

    @property
    def code(self) -> str:
        return str(self).rpartition("[")[2].rstrip("]")


def _warn(code: str, message: str) -> None:
    """Warns at the user's own line, however deep the call."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals is globals():
        frame, level = frame.f_back, level + 1
    warnings.warn(NetspillWarning(f"{message} [{code}]"), stacklevel=level)


def _suggest(name: str, known: Iterable[str]) -> str:
    return "".join(f" Did you mean `{near}`?" for near in difflib.get_close_matches(name, list(known), 1))


# Arguments


def _block(block: str, fields: str) -> dict[str, str]:
    return {field: block + field for field in fields.split()}


# Where each argument goes in a request. It has its field's name, or its block's too where two fields share one.
_NETWORK = _block("network/", """id ego alter weight normalize directed id_scope block period unknown_alters
    nominations no_nomination group sampled_exposure sampled_degree""")
_MODEL = _block("model/", """outcome treatment controls categorical fixed_effects type exposure response intercept
    sample by contextual""")
_SAMPLING = _block("sampling/", "rule cap at_risk")
_INFERENCE = _block("inference/", "vcov level")
_CORRECTION = {
    **_block("missing/", """mean_missing_degree mean_true_degree eta by_sampled_degree true_degree cells
        degree_distribution copula disclosure outside_degree"""),
    "missing_std_error": "missing/std_error",
    **_block("missing/copula/", "family theta"),
    "copula_std_error": "missing/copula/std_error",
    **_block("", "method sensitivity"),
    **_block("sensitivity/", "threshold missing_degree_range eta_range points term"),
}
_FIELDS = {
    "estimate": {
        **_MODEL, **_NETWORK, **_SAMPLING, **_CORRECTION, **_INFERENCE,
        "std_error": "missing/std_error",
        **_block("inference/", "cluster bootstrap"),
        "bootstrap_method": "inference/bootstrap/method",
        **_block("inference/bootstrap/", "draws networks seed"),
    },
    "correct": {
        **_block("", "estimate std_error df level intercept"), **_SAMPLING, **_CORRECTION,
        **_block("statistics/", """n_nodes n_at_risk mean_sampled_degree mean_sampled_degree_at_risk treatment_mean
            treatment_variance exposure_variance sampled_degrees"""),
    },
    "simulate": {
        **_block("", """design sweep replications seed n beta treatment_share noise_sd intercept exposure known
            min_degree max_degree sigma lambda family theta fit_family control_treatment"""),
        "lambda_": "lambda", **_INFERENCE, **_NETWORK, **_SAMPLING,
    },
    "disclose": {
        **_block("", "kind source"), **_MODEL, **_NETWORK, **_SAMPLING,
        "family": "copula/family",
        **_block("privacy/", "min_cell min_nodes max_share epsilon max_degree"),
    },
}
_TABLES = ("nodes", "edges", "sampled_edges")
# Arguments of statsmodels, for which the nearest name would mislead.
_HABITS = {
    "data": " The tables are `nodes` and `edges`.",
    "subset": " Name a True/False column in `sample`, which keeps the other nodes as alters.",
    "weights": " Rows cannot be weighted. `weight` names the weights of links.",
    "cov_type": " Use `vcov` or `cluster`.",
}
_IMPLIED_RULES = {"cap": "fixed_choice", "group": "group", "at_risk": "subset"}
_LABEL_ARGUMENTS = ["controls", "categorical", "fixed_effects", "cluster", "block", "group"]
_VALUE_ARGUMENTS = """id id_scope period nominations sampled_exposure sampled_degree outcome treatment sample by at_risk
    true_degree""".split()


def _arguments(kind: str, given: Mapping[str, Any], required: str, also: str = "") -> Json:
    """The arguments that are set, from a function's `locals()`, in which `options` holds its further keywords."""
    args = {**given, **given.get("options", {})}
    del args["options"]
    known = [*_FIELDS[kind], *also.split()]
    for name in args:
        if name not in known:
            raise TypeError(f"There is no argument `{name}`.{_HABITS.get(name) or _suggest(name, known)}")
    args = {name: value for name, value in args.items() if value is not None}
    for name, rule in _IMPLIED_RULES.items():
        if name in args:
            args.setdefault("rule", rule)
    if "formula" in args:
        _apply_formula(args)
    for name in required.split():
        if name not in args:
            hint = 'Say how the network was sampled: `cap`, `group`, or a `rule` such as "subset" or "complete".'
            raise TypeError(hint if name == "rule" else f"`{name}` is required.")
    return args


def _apply_formula(args: Json) -> None:
    """Reads `y ~ age + C(region) | school`. Anything to be computed is refused, since dropping it would mislead."""
    def refuse(part: str) -> NetspillError:
        return NetspillError(
            "unsupported_formula",
            f"`{part.strip()}` is not read. Write y ~ age + C(region) | school, with plain columns; compute "
            "transformations and interactions first, with DataFrame.assign().",
        )

    def column(term: str) -> str:
        if not re.fullmatch(r"[^\W\d][\w.]*", term.strip()):
            raise refuse(term)
        return term.strip()

    parts = re.fullmatch(r"([^~|]+)~([^~|]+)(?:\|([^~|]+))?", args["formula"])
    if not parts:
        raise refuse(args["formula"])
    said: Json = {"outcome": column(parts[1])}
    if parts[3]:
        said["fixed_effects"] = [column(term) for term in parts[3].split("+")]
    for term in re.sub(r"-\s*1\s*(?=\+|$)", "+0", parts[2]).strip().lstrip("+").split("+"):
        category = re.fullmatch(r"\s*C\(([^(),]*)\)\s*", term)
        if term.strip() == "0":
            said["intercept"] = False
        elif term.strip() != "1":
            said.setdefault("controls", []).append(column(category[1] if category else term))
        if category:
            args["categorical"] = [*_names(args, ["categorical"]), column(category[1])]
    for name in said.keys() & args.keys():
        raise TypeError(f"The formula gives `{name}` already.")
    args.update(said)


def _whole_block(name: str, value: Any) -> Any:
    """The short forms of a block: True for its defaults, or the value of its main field."""
    if value is True:
        return {}
    if value is False or isinstance(value, Mapping) or name == "sensitivity":
        return value
    return {"family" if name == "copula" else "method" if isinstance(value, str) else "draws": value}


def _spec(args: Json, fields: Mapping[str, str]) -> Json:
    spec: Json = {}
    # In the order of `fields`, a whole block comes before its parts.
    for name in (name for name in fields if name in args):
        value = _plain(args[name], name)
        if name in ("bootstrap", "copula", "sensitivity"):
            value = _whole_block(name, value)
            if value is False and not any(fields.get(part, "").startswith(fields[name] + "/") for part in args):
                continue
        *blocks, field = fields[name].split("/")
        place = spec
        for block in blocks:
            place = place.setdefault(block, {})
        if not isinstance(place, dict) or field in place:
            raise TypeError(f"`{name}` contradicts or repeats another argument. Give one of them.")
        place[field] = value
    return spec


def _plain(value: Any, name: str) -> Any:
    """An argument as JSON holds it."""
    if isinstance(value, pd.DataFrame):
        columns = {str(label): _cells(column, str(label)).tolist() for label, column in _unindexed(value).items()}
        return {label: [cell if cell == cell else None for cell in cells] for label, cells in columns.items()}
    if isinstance(value, Mapping):
        return {key: _plain(item, name) for key, item in value.items()}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, (list, tuple, range)):
        return [_plain(item, name) for item in value]
    # The service would read a NaN as an argument that was left out.
    if value is pd.NA or isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"`{name}` holds {value}.")
    return value


def _names(args: Json, arguments: Iterable[str]) -> list[str]:
    """The columns that these arguments name."""
    values = (_plain(args.get(argument), argument) for argument in arguments)
    listed = (value if isinstance(value, list) else [value] for value in values)
    return list(dict.fromkeys(name for names in listed for name in names if isinstance(name, str)))


# Columns

# The service takes the first level in sorted order as the reference. This prefix puts the user's own first, and is
# taken out of the answer again.
_REFERENCE_MARK = "!!reference!!"
_EXACT = 2**53 - 1


def _label(cell: Any, name: str) -> str:
    """Instants are written in UTC, unless they are dates, so that equal periods match across tables."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, (list, set, dict, np.ndarray)):
        raise NetspillError("unreadable_column", f"Column `{name}` does not hold one number or text in each cell.")
    if hasattr(cell, "tzinfo") and hasattr(cell, "year"):
        moment = pd.Timestamp(cell)
        if moment.tz and moment != moment.normalize():
            return str(moment.tz_convert("UTC").tz_localize(None))
        return str(moment.tz_localize(None)).removesuffix(" 00:00:00")
    if isinstance(cell, tuple):
        return repr(tuple(item.item() if isinstance(item, np.generic) else item for item in cell))
    return cell.decode() if isinstance(cell, bytes) else str(cell)


def _cells(column: Any, name: str) -> Any:
    """A Series as an array of int32, of float64 with NaN for missing, or of text with "" for missing."""
    kind = column.dtype.kind
    if kind == "O" and not isinstance(column.dtype, pd.CategoricalDtype):
        kind = {"integer": "i", "boolean": "b", "floating": "f"}.get(pd.api.types.infer_dtype(column), kind)
    if kind in "iu":
        present = column.dropna()
        size = max(-int(present.min()), int(present.max())) if len(present) else 0
        if size < 2**31 and len(present) == len(column):
            return column.to_numpy(dtype="<i4")
        kind = "f" if size <= _EXACT else "O"
    if kind in "fb":
        return column.to_numpy(dtype="<f8", na_value=np.nan)
    if kind in "mc":
        raise NetspillError("unreadable_column", f"Column `{name}` holds {column.dtype}. Convert it to plain numbers.")
    try:
        codes, levels = pd.factorize(column)
    except TypeError:
        codes, levels = np.arange(len(column)), column
    # A missing cell has the code -1.
    return np.array([*(_label(level, name) for level in levels), ""], dtype=object)[codes]


def _unindexed(frame: Any) -> Any:
    """A shallow copy, in which a named index counts as a column and every name is text."""
    frame = frame.copy(deep=False)
    frame.columns = [str(name) for name in frame.columns]
    for name in frame.index.names:
        if name is not None and str(name) not in frame.columns:
            frame[str(name)] = frame.index.get_level_values(name)
    return frame


def _categorical_columns(nodes: Table) -> list[str]:
    if isinstance(nodes, pd.DataFrame):
        return [name for name, dtype in nodes.dtypes.items() if isinstance(dtype, pd.CategoricalDtype)]
    return nodes.categorical if isinstance(nodes, Dataset) else []


def _read_categories(args: Json, keep_reference: bool) -> None:
    """A Categorical is a set of categories even when they are numbers, and its first is the reference, as in patsy."""
    nodes = args.get("nodes")
    listed = _names(args, ["controls", "categorical"])
    categories = [name for name in listed if name in _categorical_columns(nodes)]
    if categories:
        args["categorical"] = list(dict.fromkeys(_names(args, ["categorical"]) + categories))
    if not isinstance(nodes, pd.DataFrame):
        return
    trends = set(listed) - set(_names(args, ["categorical"]))
    for name, column in nodes.loc[:, nodes.columns.isin(trends)].items():
        if pd.api.types.infer_dtype(column) in ("datetime64", "datetime", "date", "period"):
            raise NetspillError(
                "date_as_control", f"The control `{name}` holds dates. Make it a number, or list it in `categorical`."
            )
    # These are matched with another column or read as numbers, so their labels must stay.
    fixed = ["id", *_names(args, _VALUE_ARGUMENTS)]
    for name in categories:
        if keep_reference and name not in fixed and isinstance(nodes[name], pd.Series):
            column = nodes[name].cat.remove_unused_categories()
            first = {level: _REFERENCE_MARK + _label(level, name) for level in column.cat.categories[:1]}
            nodes[name] = column.cat.rename_categories([first.get(level, level) for level in column.cat.categories])


_DEFAULT_COLUMNS = {
    "id": ' Name the column of ids with id="...", or give the index a name.',
    "ego": ' Name the end that is affected with ego="...", and the other with alter="...".',
    "alter": ' Name the end whose treatment spills over with alter="...".',
}


def _select(frame: Any, table: str, args: Json) -> Any:
    """Only the columns in use leave the machine."""
    optional: list[str] = []
    if table == "nodes":
        has_ids = "id" not in args and ("edges" in args or "nominations" in args)
        required = _names(args, _LABEL_ARGUMENTS + _VALUE_ARGUMENTS) + ["id"] * has_ids
    else:
        # The service explains what `source` and `target` leave open.
        customary = [name for name in frame.columns if name.lower() in ("source", "target", "from", "to")]
        unmapped = len(customary) > 1 and not {"ego", "alter"} & {*args, *frame.columns}
        required = customary if unmapped else _names({"ego": "ego", "alter": "alter", **args}, ["ego", "alter"])
        required += _names(args, ["weight"] if table == "edges" else [])
        optional = _names(args, ["weight", "id_scope", "period"])
    for name in required:
        if name not in frame.columns:
            present = textwrap.shorten(", ".join(frame.columns), 400)
            detail = f"`{table}` has no column `{name}`.{_suggest(name, frame.columns)} Its columns are {present}."
            raise NetspillError("unknown_column", detail + _DEFAULT_COLUMNS.get(name, ""))
    return frame.loc[:, frame.columns.isin(required + optional)]


# Arrow
#
# Tables travel as an Arrow IPC stream, which is exact and far faster than text. It is written here so that pyarrow is
# not needed. Its headers are FlatBuffers.


class _Piece(NamedTuple):
    """A multiple of 8 bytes, and the place in them that a reference points at."""

    data: bytes
    entry: int


def _pad(data: bytes) -> bytes:
    return data + bytes(-len(data) % 8)


def _piece(head: bytes, entry: int = 0, children: Iterable[tuple[int, _Piece]] = ()) -> _Piece:
    data = bytearray(_pad(head))
    for slot, child in children:
        struct.pack_into("<I", data, slot, len(data) + child.entry - slot)
        data += child.data
    return _Piece(bytes(data), entry)


def _flat_table(*fields: int | _Piece | None) -> _Piece:
    """Each field has a slot of 8 bytes. None is an absent one."""
    n = len(fields)
    places = [0 if field is None else 8 + 8 * k for k, field in enumerate(fields)]
    index = _pad(struct.pack(f"<{n + 2}H", 4 + 2 * n, 8 + 8 * n, *places))
    values = struct.pack(f"<{n + 1}q", len(index), *(field if isinstance(field, int) else 0 for field in fields))
    children = [(len(index) + place, field) for place, field in zip(places, fields) if isinstance(field, _Piece)]
    return _piece(index + values, len(index), children)


def _flat_list(items: Sequence[_Piece]) -> _Piece:
    return _piece(struct.pack("<I", len(items)) + bytes(4 * len(items)), 0, zip(itertools.count(4, 4), items))


def _flat_pairs(pairs: Sequence[tuple[int, int]]) -> _Piece:
    return _piece(struct.pack(f"<4xI{2 * len(pairs)}q", len(pairs), *itertools.chain(*pairs)), 4)


def _arrow_message(kind: int, header: _Piece, body_size: int) -> bytes:
    version_5 = 4
    data = _piece(bytes(4), 0, [(0, _flat_table(version_5, kind, header, body_size))]).data
    return struct.pack("<2i", -1, len(data)) + data


def _arrow_column(name: str, cells: Any) -> tuple[_Piece, list[bytes]]:
    """A field and its buffers. No validity bitmap is needed: the service reads NaN and empty text as missing."""
    if cells.dtype.kind == "O":
        texts = [text.encode() for text in cells]
        buffers = [np.cumsum([0, *map(len, texts)]).astype("<i4").tobytes(), b"".join(texts)]
    else:
        buffers = [cells.tobytes()]
    # Utf8; Int of 32 signed bits; FloatingPoint of double precision.
    kind, *details = {"O": [5], "i": [2, 32, 1], "f": [3, 2]}[cells.dtype.kind]
    label = _piece(struct.pack("<I", len(name.encode())) + name.encode() + b"\0")
    return _flat_table(label, 1, kind, _flat_table(*details), None, _flat_list([])), [b"", *buffers]


def _encode(table: Table) -> bytes:
    if isinstance(table, Path):
        return table.read_bytes()
    columns = [_arrow_column(name, _cells(column, name)) for name, column in table.items()]
    buffers = [buffer for _, own in columns for buffer in own]
    body = [_pad(buffer) for buffer in buffers]
    starts = [0, *itertools.accumulate(map(len, body))]
    schema = _flat_table(0, _flat_list([field for field, _ in columns]))
    places = _flat_pairs(list(zip(starts, map(len, buffers))))
    batch = _flat_table(len(table), _flat_pairs([(len(table), 0)] * len(columns)), places)
    stream = [_arrow_message(1, schema, 0), _arrow_message(3, batch, starts[-1]), *body, struct.pack("<2i", -1, 0)]
    return gzip.compress(b"".join(stream), compresslevel=1)


# Tables and graphs


def _is_graph(table: Table) -> bool:
    return hasattr(type(table), "is_directed") and hasattr(table, "adj")


def _table(table: Table, name: str) -> Table:
    """A DataFrame that is ours to change, a graph, a stored dataset, or a file that the service reads itself."""
    if isinstance(table, Dataset) or _is_graph(table):
        return table
    if isinstance(table, (str, os.PathLike)):
        path = Path(table).expanduser()
        if path.suffix.lower() != ".dta":
            return path
        table = pd.read_stata(path, convert_categoricals=False)
    if isinstance(table, (dict, list)):
        table = pd.DataFrame(table)
    if not isinstance(table, pd.DataFrame):
        if not hasattr(table, "to_pandas"):
            raise TypeError(f"`{name}` must be a DataFrame.")
        table = table.to_pandas()
    return _unindexed(table)


def _read_direction(args: Json, directed: bool) -> None:
    if not directed and args.setdefault("directed", False):
        raise TypeError("The graph is undirected: drop `directed`.")
    other = {"source": "target", "target": "source"}
    fallback = None if args.get("directed", True) else "source"
    ego = args.get("ego") or other.get(args.get("alter", "")) or fallback
    if ego not in other:
        raise NetspillError(
            "ambiguous_direction",
            "Say which end of an arrow is affected. If A -> B means that A named B, so that B's treatment reaches A, "
            'pass ego="source". If the effect flows along the arrow, pass ego="target".',
        )
    args.update(ego=ego, alter=args.get("alter", other[ego]))


def _attribute_frame(rows: Sequence[Json], **keys: list[Any]) -> Any:
    """As objects, since pandas would round a long id that stands beside a missing one."""
    columns = {name: [row.get(name) for row in rows] for name in dict.fromkeys(itertools.chain(*rows))}
    return pd.DataFrame({str(name): pd.Series(cells, dtype=object) for name, cells in {**columns, **keys}.items()})


def _read_graph(args: Json, table: str) -> None:
    """A graph stands for the edges, and its node attributes for the nodes unless they are given."""
    graph = args[table]
    _read_direction(args, graph.is_directed())
    if "nodes" not in args:
        args["nodes"] = _attribute_frame(list(graph.nodes.values()), **{args.get("id", "id"): list(graph)})
    links = list(graph.edges(data=True))
    if "weight" not in args and any(data.get("weight", 1) != 1 for _, _, data in links):
        _warn("graph_weights_ignored", 'The graph\'s weights are not used. To use them, pass weight="weight".')
    source, target, data = ([link[k] for link in links] for k in range(3))
    args[table] = _attribute_frame(data, source=source, target=target)


def _prepare(args: Json, keep_reference: bool) -> None:
    args.update({table: _table(args[table], table) for table in _TABLES if table in args})
    graphs = [table for table in _TABLES if _is_graph(args.get(table))]
    if "nodes" in graphs:
        if "edges" in args:
            raise TypeError("Pass the graph alone, or as `edges`.")
        args["edges"] = args.pop("nodes")
        graphs[0] = "edges"
    for table in graphs:
        _read_graph(args, table)
    _read_categories(args, keep_reference)


# HTTP


def _url() -> str:
    url = os.environ.get("NETSPILL_URL", "").strip().rstrip("/") or DEFAULT_URL
    return url if "://" in url else f"http://{url}"


def _authorize(request: requests.PreparedRequest) -> requests.PreparedRequest:
    """As a hook, so that a .netrc file cannot replace the key."""
    key = os.environ.get("NETSPILL_KEY", "").strip()
    if key:
        request.headers["Authorization"] = f"Bearer {key}"
    return request


def _parse(response: requests.Response) -> Json:
    try:
        return dict(json.loads(response.content.replace(_REFERENCE_MARK.encode(), b"")))
    except (ValueError, TypeError):
        raise _unexpected(response) from None


def _unexpected(response: requests.Response) -> NetspillError:
    detail = f"{_url()} answered with status {response.status_code}, but not as netspill does. Check NETSPILL_URL."
    return NetspillError("unexpected_answer", detail, response.status_code)


def _error(problem: Json) -> NetspillError:
    hint = ' In Python, set os.environ["NETSPILL_KEY"].' if problem["status"] == 401 else ""
    return NetspillError(problem["code"], problem["detail"] + hint, problem["status"], problem["errors"])


def _refusal(response: requests.Response) -> NetspillError:
    problem = _parse(response)
    return _error(problem) if problem.keys() >= {"code", "detail", "status", "errors"} else _unexpected(response)


def _perform(method: str, path: str, patience: float = 1.5, **options: Any) -> requests.Response:
    """Every request is safe to repeat: a submission carries an Idempotency-Key.

    `patience` is the seconds for which to keep trying when nothing answers; a busy service is tried for longer.
    """
    # The first limit also bounds the sending of the body, which may be large.
    options.setdefault("timeout", (3600 if method == "POST" else 10, None))
    waited, backoff = 0.0, 0.25
    while True:
        pause = backoff
        try:
            response = requests.request(method, _url() + path, auth=_authorize, allow_redirects=False, **options)
        except (requests.ConnectionError, requests.Timeout, requests.exceptions.ChunkedEncodingError) as error:
            if waited >= patience:
                raise NetspillError(
                    "service_unreachable",
                    f"No netspill service answers at {_url()} ({error.__class__.__name__}). Start one with "
                    '`netspill serve` or `npm start`, or give its address in os.environ["NETSPILL_URL"].',
                ) from None
        else:
            if response.status_code < 300:
                return response
            asked = response.headers.get("Retry-After", "")
            pause = max(pause, float(asked) if asked.isdecimal() else 0)
            if response.status_code not in (429, 502, 503, 504) or waited + pause > RETRY_SECONDS:
                raise _refusal(response)
        time.sleep(pause)
        waited, backoff = waited + pause, min(2 * backoff, 4)


def _post(path: str, kind: str, args: Json, prefer: str = "") -> requests.Response:
    _prepare(args, keep_reference=kind != "disclose")
    release = args.get("disclosure")
    if isinstance(release, (str, os.PathLike)) and (os.path.isfile(release) or str(release).endswith(".json")):
        args["disclosure"] = load(release)
    spec = _spec(args, _FIELDS[kind])
    files = {}
    for name in (name for name in _TABLES if name in args):
        table = args[name]
        if isinstance(table, Dataset):
            spec[name] = {"dataset": table.id}
        else:
            files[name] = (name, _encode(table if isinstance(table, Path) else _select(table, name, args)))
    headers = {"Idempotency-Key": str(uuid.uuid4()), **({"Prefer": prefer} if prefer else {})}
    return _perform("POST", path, files={"spec": ("spec.json", json.dumps(spec).encode()), **files}, headers=headers)


def _answer(response: requests.Response, progress: bool | None) -> Json:
    return Job(_parse(response)["id"])._answer(progress) if response.status_code == 202 else _parse(response)


# Jobs and datasets


class Job:
    """Work that runs on the service. `Job(id)` finds it again from another session."""

    def __init__(self, id: str) -> None:
        self.id = id
        self._path = f"/v1/jobs/{quote(id, safe='')}"

    def __repr__(self) -> str:
        return f"netspill.Job({self.id!r})"

    def status(self) -> str:
        """One of queued, running, succeeded, failed and cancelled."""
        return str(_parse(_perform("GET", self._path))["status"])

    def cancel(self) -> None:
        _perform("POST", f"{self._path}/cancel")

    def delete(self) -> None:
        _perform("DELETE", self._path)

    def wait(self, progress: bool | None = None) -> Estimate | Simulation:
        """Its result. An interrupt cancels the job. The progress bar shows by default in a terminal or a notebook."""
        answer = self._answer(progress)
        return Estimate(answer) if "naive" in answer else Simulation(answer)

    def _answer(self, progress: bool | None) -> Json:
        shown = (sys.stderr.isatty() or "ipykernel" in sys.modules) if progress is None else progress
        try:
            job = self._poll(_draw_progress if shown else lambda done, total: None)
        except KeyboardInterrupt:
            with contextlib.suppress(NetspillError):
                _perform("POST", f"{self._path}/cancel", patience=0, timeout=5)
            raise
        except NetspillError as error:
            if error.code == "service_unreachable":
                error.detail += f" The job may still be running: resume with {self!r}.wait()."
            raise
        finally:
            if shown:
                print(file=sys.stderr)
        if job["status"] == "cancelled":
            raise NetspillError("job_cancelled", f"{self.id} was cancelled, so it has no result.")
        if job["status"] == "failed":
            raise _error(job["error"])
        return dict(job["result"])

    def _poll(self, report: Callable[[int, int], None]) -> Json:
        while True:
            job = _parse(_perform("GET", self._path, RETRY_SECONDS, headers={"Prefer": "wait=1"}, timeout=30))
            report(job["progress"]["done"], job["progress"]["total"])
            if job["status"] not in ("queued", "running"):
                return job
            time.sleep(0.05)


def _draw_progress(done: int, total: int) -> None:
    share = done / max(1, total)
    print(f"\r[{'=' * int(40 * share):<40}] {share:4.0%} ({done:,} of {total:,})", end="", file=sys.stderr, flush=True)


class Dataset:
    """A table stored on the service, to be passed in place of a DataFrame. `Dataset(id)` finds it again."""

    def __init__(self, id: str, categorical: Sequence[str] = ()) -> None:
        self.id, self.categorical = id, list(categorical)
        self._path = f"/v1/datasets/{quote(id, safe='')}"

    def __repr__(self) -> str:
        return f"netspill.Dataset({self.id!r})"

    def describe(self) -> Json:
        """Its `n_rows`, `columns`, `bytes` and `expires_at`."""
        return _parse(_perform("GET", self._path))

    def delete(self) -> None:
        _perform("DELETE", self._path)


def dataset(data: Table) -> Dataset:
    """Stores all columns of a DataFrame or a file on the service."""
    table = _table(data, "data")
    if not isinstance(table, (pd.DataFrame, Path)):
        raise TypeError("`data` must be a DataFrame or the path of a file.")
    headers = {"Content-Type": "application/octet-stream"}
    response = _perform("POST", "/v1/datasets", data=_encode(table), headers=headers)
    return Dataset(_parse(response)["id"], _categorical_columns(table))


# Models


def estimate(
    nodes: Table,
    edges: Table = None,
    *,
    formula: str | None = None,
    outcome: str | None = None,
    treatment: Columns,
    controls: Columns | None = None,
    fixed_effects: Columns | None = None,
    cluster: str | None = None,
    rule: str | None = None,
    cap: int | None = None,
    group: str | None = None,
    mean_missing_degree: float | None = None,
    mean_true_degree: float | None = None,
    true_degree: str | float | None = None,
    disclosure: Mapping[str, Any] | File | None = None,
    sensitivity: bool | Mapping[str, Any] | None = None,
    threshold: float | None = None,
    bootstrap: bool | int | str | Mapping[str, Any] | None = None,
    seed: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Estimate:
    """The naive and the corrected regression, from `nodes` and `edges` or from a networkx graph.

    Every field of the request is a keyword of the same name. `rule` follows from `cap`, `group` or `at_risk`.
    `threshold` is the estimate whose breakdown point is sought. `bootstrap` takes True, a number of draws or a method.
    """
    return Estimate(_answer(_post("/v1/estimates", "estimate", _estimate_arguments(locals())), progress))


def _estimate_arguments(given: Mapping[str, Any]) -> Json:
    return _arguments("estimate", given, "nodes outcome treatment rule", "nodes edges formula progress")


def submit_estimate(nodes: Table, edges: Table = None, **options: Any) -> Job:
    """As `estimate`, but returns a job at once."""
    return Job(_parse(_post("/v1/estimates", "estimate", _estimate_arguments(locals()), "respond-async"))["id"])


def correct(
    estimate: float,
    std_error: float | None = None,
    *,
    df: float | None = None,
    eta: float | None = None,
    cap: int | None = None,
    mean_missing_degree: float | None = None,
    missing_std_error: float | None = None,
    threshold: float | None = None,
    **options: Any,
) -> Estimate:
    """Corrects a reported coefficient, from `eta` or from aggregate statistics such as `n_nodes` and `n_at_risk`.

    `std_error` is the coefficient's; that of `eta` or of a mean degree is `missing_std_error`.
    """
    return Estimate(_answer(_post("/v1/corrections", "correct", _arguments("correct", locals(), "estimate")), None))


def simulate(
    design: str | None = None,
    edges: Table = None,
    *,
    nodes: Table = None,
    sweep: float | Sequence[float] | None = None,
    replications: int | None = None,
    seed: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Simulation:
    """Bias, coverage and power, in one of the paper's designs or on your own complete network in `edges`."""
    return Simulation(_answer(_post("/v1/simulations", "simulate", _simulation_arguments(locals())), progress))


def _simulation_arguments(given: Mapping[str, Any]) -> Json:
    design = given["design"] or (None if given["edges"] is None else "own_network")
    return _arguments("simulate", {**given, "design": design}, "design", "nodes edges progress")


def submit_simulation(design: str | None = None, edges: Table = None, **options: Any) -> Job:
    """As `simulate`, but returns a job at once."""
    return Job(_parse(_post("/v1/simulations", "simulate", _simulation_arguments(locals()), "respond-async"))["id"])


def disclose(
    nodes: Table,
    edges: Table = None,
    sampled_edges: Table = None,
    *,
    kind: Literal["eta", "degree_profile", "copula"],
    source: str,
    epsilon: float | None = None,
    max_degree: int | None = None,
    **options: Any,
) -> Disclosure:
    """A provider's signed release from the complete network in `edges`. An analyst passes it on as `disclosure`."""
    args = _arguments("disclose", locals(), "kind source rule", "nodes edges sampled_edges formula")
    return Disclosure(_parse(_post("/v1/disclosures", "disclose", args)))


def budget(source: str) -> Json:
    """The epsilon that a source has spent, and what remains."""
    return _parse(_perform("GET", "/v1/privacy-budget", params={"source": source}))


class Disclosure(Dict[str, Any]):
    """A signed document. Any change to it breaks the signature."""

    def save(self, file: File) -> None:
        Path(file).write_text(json.dumps(self, indent=2) + "\n", encoding="utf-8")


def load(file: File) -> Disclosure:
    """Reads a saved disclosure."""
    return Disclosure(json.loads(Path(file).read_bytes()))


# Results


class Text(str):
    """Text that a console or a notebook shows as it is, without quotes."""

    def __repr__(self) -> str:
        return str(self)


def _frame(rows: Sequence[Json]) -> Any:
    return pd.DataFrame([{name: np.nan if cell is None else cell for name, cell in row.items()} for row in rows])


def _shown(value: Any) -> str:
    if isinstance(value, numbers.Real):
        return f"{float(value):,.0f}" if abs(float(value)) >= 1000 else f"{float(value):.4g}"
    return str(value)


def _facts(facts: Mapping[str, Any]) -> str:
    return "; ".join(f"{name}: {_shown(value)}" for name, value in facts.items() if value not in (None, ""))


_COLOURS = {
    "naive": "#D55E00", "corrected": "#0072B2", "conditional": "#0072B2", "bootstrap": "#009E73", "true_eta": "#009E73",
    "published": "#CC79A7",
}


def _axes(n_rows: int = 1, n_columns: int = 1, **options: Any) -> list[Any]:
    from matplotlib import pyplot

    _, grid = pyplot.subplots(n_rows, n_columns, squeeze=False, constrained_layout=True, **options)
    for ax in grid.flat:
        ax.spines[["top", "right"]].set_visible(False)
    return list(grid.flat)


class _Result:
    """`raw` is the service's whole answer."""

    def __init__(self, raw: Json) -> None:
        self.raw = raw
        self.warnings: list[Json] = raw["warnings"]
        self.specification: Json = raw["specification"]
        for note in self.warnings:
            _warn(note["code"], note["message"])

    def table(
        self,
        format: Literal["latex", "text", "csv", "html", "svg", "json"] | None = None,
        *,
        file: File | None = None,
        digits: int | None = None,
        table: str | None = None,
        plot: str | None = None,
        width: int | None = None,
    ) -> Text:
        """The result as the service lays it out: LaTeX, unless `format` or the ending of `file` says otherwise."""
        endings = {".txt": "text", ".csv": "csv", ".html": "html", ".svg": "svg", ".json": "json"}
        chosen = format or {**endings, ".tex": "latex", "": "latex"}.get(Path(file or "").suffix.lower())
        if chosen is None:
            raise ValueError("End `file` in .tex, .txt, .csv, .html, .svg or .json. For a picture, use plot().")
        query = {"format": chosen, "digits": digits, "table": table, "plot": plot, "width": width}
        content = _perform("POST", "/v1/renderings", params=query, json=self.raw).content
        if file is not None:
            Path(file).write_bytes(content)
        return Text(content.decode())

    def _parts(self) -> list[Any]:
        """What is displayed: paragraphs and DataFrames."""
        raise NotImplementedError

    def _text(self, parts: list[Any]) -> Text:
        blocks = (
            textwrap.fill(part, 100, subsequent_indent="  ") if isinstance(part, str)
            else f"\n{part.to_string(float_format=_shown)}\n"
            for part in parts + self._notes() if len(part) > 0
        )
        return Text("\n".join(blocks).replace("\n\n\n", "\n\n").rstrip())

    def _notes(self) -> list[str]:
        return [f"Warning [{note['code']}]: {note['message']}" for note in self.warnings]

    def __repr__(self) -> str:
        return str(self._text(self._parts()))

    def _repr_html_(self) -> str:
        blocks = (
            f"<p>{html.escape(part)}</p>" if isinstance(part, str) else part.to_html(float_format=_shown, border=0)
            for part in self._parts() + self._notes() if len(part) > 0
        )
        return f"<div>{''.join(blocks)}</div>"


class Estimate(_Result):
    """A naive and a corrected fit. `which` chooses between them, or the bootstrap's errors and intervals."""

    def __init__(self, raw: Json) -> None:
        super().__init__(raw)
        self.eta: Json | None = raw["eta"]
        self.fit: Json = raw["fit"]
        self.network: Json = raw["network"]
        self.sensitivity: Json | None = raw.get("sensitivity")
        self.nobs: int | None = self.fit["nobs"]
        self.level: float = self.specification.get("inference", self.specification)["level"]
        versions = {
            "naive": raw["naive"],
            "corrected": raw["coefficients"],
            "bootstrap": raw.get("bootstrap", {}).get("coefficients"),
        }
        self._versions: dict[str, list[Json]] = {name: rows for name, rows in versions.items() if rows}

    def tidy(self, which: Which = "corrected") -> pd.DataFrame:
        """Columns term, estimate, std_error, statistic, p_value, conf_low and conf_high."""
        if which not in self._versions:
            detail = f"This result has no {which} coefficients. It has: {', '.join(self._versions)}."
            raise NetspillError("no_coefficients", detail)
        return _frame(self._versions[which])

    def coef(self, which: Which = "corrected") -> pd.Series:
        return self.tidy(which).set_index("term")["estimate"]

    @property
    def params(self) -> pd.Series:
        """The corrected estimates. This, `bse` and `pvalues` are named as in statsmodels."""
        return self.coef()

    @property
    def bse(self) -> pd.Series:
        return self.tidy().set_index("term")["std_error"]

    @property
    def pvalues(self) -> pd.Series:
        return self.tidy().set_index("term")["p_value"]

    def confint(self, which: Which = "corrected") -> pd.DataFrame:
        """At the `level` of the fit."""
        return self.tidy(which).set_index("term")[["conf_low", "conf_high"]]

    def glance(self) -> pd.DataFrame:
        """One row about the whole fit."""
        eta = self.eta or {}
        return _frame([{
            **{name: self.fit[name] for name in "nobs df vcov n_clusters r_squared first_stage_f".split()},
            "eta": eta.get("estimate"),
            "eta_std_error": eta.get("std_error"),
            **{name: self.network[name] for name in "n_nodes n_links n_at_risk".split()},
            **{name: self.network[name] for name in ("mean_sampled_degree", "mean_missing_degree")},
        }])

    def curve(self) -> pd.DataFrame:
        """The sensitivity curve."""
        return _frame(self._sensitivity()["curve"])

    def _sensitivity(self) -> Json:
        if self.sensitivity is None:
            raise NetspillError("no_sensitivity", "Fit again with sensitivity=True, or with a `threshold`.")
        return self.sensitivity

    def _axis(self) -> str:
        """What the sensitivity curve runs over."""
        return "eta" if self.curve()["mean_missing_degree"].isna().any() else "mean_missing_degree"

    def _spillovers(self) -> list[Json]:
        """The network terms of each fit, with a label for each row."""
        rows = [
            {**row, "version": version, "label": f"{row['term']}, {version}"}
            for version, own in self._versions.items() for row in own if re.match(r"lag$|spillover(:|$)", row["term"])
        ]
        terms = [row["term"] for row in rows]
        return sorted(rows, key=lambda row: terms.index(row["term"]))

    def _display(self, rows: Sequence[Json], label: str, title: str | None = None) -> Any:
        percent = f"{100 * self.level:g}%"
        names = {"estimate": "Estimate", "std_error": "Std. error", "conf_low": f"{percent} low"}
        names.update(conf_high=f"{percent} high", p_value="p-value")
        table = _frame(rows).set_index(label)[list(names)].rename(columns=names)
        table["p-value"] = ["<0.0001" if p < 1e-4 else f"{p:.2g}" for p in table["p-value"]]
        return table.rename_axis(index=None, columns=title)

    def _head(self) -> list[Any]:
        spec, sampling = self.specification, self.specification.get("sampling", {})
        return [
            f"netspill estimate for {spec['model']['outcome']}" if "model" in spec else "netspill correction",
            _facts({
                "Sampling": sampling.get("rule"), "cap": sampling.get("cap"), "method": spec.get("method"),
                "observations": self.nobs, "variance": self.fit["vcov"], "clusters": self.fit["n_clusters"],
            }),
        ]

    def _foot(self) -> list[Any]:
        def ends(interval: Json) -> tuple[str, str]:
            low, high = interval["low"], interval["high"]
            return "-inf" if low is None else _shown(low), "inf" if high is None else _shown(high)

        lines = [
            _facts({
                "eta": (self.eta or {}).get("estimate"), "first-stage F": self.fit["first_stage_f"],
                "instrument F": self.fit.get("instrument_f"),
            }),
            _facts({
                "Anderson-Rubin set": " and ".join("[%s, %s]" % ends(one) for one in self.fit.get("anderson_rubin", []))
            }),
        ]
        if self.sensitivity:
            breakdown = (self.sensitivity["breakdown"] or {}).get("message", "")
            at = self.curve()[self._axis()]
            span = f"For {self._axis().replace('_', ' ')} from {_shown(at.min())} to {_shown(at.max())}"
            bounds = self.sensitivity["bounds"]
            reach = "is unbounded" if bounds["low"] is None else "ranges from %s to %s" % ends(bounds)
            lines.append(f"{span}, the estimate {reach}. {breakdown}")
        return lines

    def _parts(self) -> list[Any]:
        return [*self._head(), self._display(self._spillovers(), "label"), *self._foot()]

    def summary(self) -> Text:
        """Every coefficient of every fit, and what they rest on."""
        order = [version for version in ("corrected", "bootstrap", "naive") if version in self._versions]
        tables = [self._display(self._versions[version], "term", version.title()) for version in order]
        bootstrap, copula, network = self.raw.get("bootstrap", {}), self.fit.get("copula", {}), self.network
        references = (f"{level['column']} = {level['level']}" for level in self.fit["reference_levels"])
        details: list[Json] = [
            {"Fixed effects": ", ".join(self.specification.get("model", {}).get("fixed_effects", []))},
            {"Reference levels": ", ".join(references)},
            {
                "Bootstrap draws": bootstrap.get("draws"), "failed": bootstrap.get("failed_draws"),
                "seed": str(bootstrap.get("seed", "")),
            },
            {"Copula": copula.get("family"), "theta": copula.get("theta")},
            {"Implied mean missing degree": self.fit.get("implied_mean_missing_degree", {}).get("estimate")},
            {
                "Nodes": network["n_nodes"], "links": network["n_links"], "at risk": network["n_at_risk"],
                "mean sampled degree": network["mean_sampled_degree"],
                "mean missing degree": network["mean_missing_degree"],
            },
        ]
        return self._text([*self._head(), *tables, *map(_facts, details), *self._foot()])

    def plot(self, which: Literal["estimates", "sensitivity"] | None = None, ax: Any = None) -> Any:
        """The sensitivity curve if there is one, and otherwise the intervals. Returns the matplotlib Axes."""
        plots = {"estimates": self._plot_estimates, "sensitivity": self._plot_sensitivity}
        if which is not None and which not in plots:
            raise ValueError('`which` must be "estimates" or "sensitivity".')
        return plots[which or ("sensitivity" if self.sensitivity else "estimates")](ax)

    def _plot_estimates(self, ax: Any) -> Any:
        rows = _frame(self._spillovers())
        ax = ax or _axes(figsize=(6.4, 1.4 + 0.5 * len(rows)))[0]
        colours = [_COLOURS[version] for version in rows["version"]]
        ax.axvline(0, color="0.7", linewidth=1)
        ax.hlines(rows.index, rows["conf_low"], rows["conf_high"], colors=colours, linewidth=2)
        ax.scatter(rows["estimate"], rows.index, c=colours)
        ax.set_yticks(rows.index, [label.replace("$", r"\$") for label in rows["label"]])
        ax.set(ylim=(len(rows) - 0.5, -0.5), xlabel=f"Estimate and {100 * self.level:g}% interval")
        return ax

    def _plot_sensitivity(self, ax: Any) -> Any:
        sensitivity, curve = self._sensitivity(), self.curve()
        ax = ax or _axes(figsize=(6.4, 4.2))[0]
        axis = self._axis()
        by_degree = axis != "eta"
        if sensitivity["bounds"]["low"] is None:
            # Near eta = -1 the curve has a pole, which must neither set the scale nor be bridged.
            curve = curve[(1 + curve["eta"]).abs() > 0.1]
        for k, (_, side) in enumerate(curve.groupby(curve["eta"] > -1)):
            label = None if k else f"{100 * self.level:g}% interval"
            ax.fill_between(side[axis], side["conf_low"], side["conf_high"], color="#CCE3F0", linewidth=0, label=label)
            ax.plot(side[axis], side["estimate"], color=_COLOURS["corrected"], linewidth=2)

        own = {row["version"]: row["estimate"] for row in self._spillovers() if row["term"] == sensitivity["term"]}
        stated = self.network[axis] if by_degree else (self.eta or {}).get("estimate")
        breakdown = sensitivity["breakdown"] or {}
        marks = [
            ("Naive", 0, own["naive"], "s", _COLOURS["naive"]),
            ("Corrected", stated, own.get("corrected"), "o", _COLOURS["corrected"]),
            ("Breakdown", breakdown.get(axis), breakdown.get("threshold"), "^", "black"),
        ]
        for name, x, y, marker, colour in marks:
            if x is not None and y is not None:
                ax.scatter(x, y, s=50, marker=marker, color=colour, label=name, zorder=3)
        if breakdown:
            ax.axhline(breakdown["threshold"], color="0.4", linestyle="--", linewidth=1)
        ax.set_xlabel("Mean missing degree of the nodes at risk" if by_degree else "eta")
        ax.set_ylabel(sensitivity["term"].replace("$", r"\$"))
        low, high = ax.get_ylim()
        ax.set_ylim(top=high + 0.15 * (high - low))
        ax.legend(frameon=False, loc="upper center", ncol=2)
        return ax


class Simulation(_Result):
    """How each estimator did against a known truth."""

    def tidy(self) -> pd.DataFrame:
        """One row for each value of `sweep` and estimator."""
        return _frame(self.raw["rows"])

    def _parts(self) -> list[Any]:
        raw = self.raw
        rows = self.tidy().set_index(["sweep", "estimator"])[["mean", "sd", "bias", "rmse", "coverage", "power"]]
        return [
            f"netspill simulation of {raw['design']}",
            _facts({
                "Truth": raw["truth"], "nodes": raw["n"], "replications": raw["replications"], "seed": str(raw["seed"]),
            }),
            rows.rename_axis([raw["sweep_name"] or "sweep", "estimator"]).apply(lambda x: x.map("{:.3f}".format)),
        ]

    def summary(self) -> Text:
        return self._text(self._parts())

    def plot(self, sweep: float | Sequence[float] | None = None) -> list[Any]:
        """Histograms of the estimates, with a panel for each value of `sweep`. Returns the matplotlib Axes."""
        simulated = list(dict.fromkeys(row["sweep"] for row in self.raw["rows"]))
        values = simulated if sweep is None else np.atleast_1d(sweep).tolist()
        if not set(values) <= set(simulated):
            raise ValueError(f"`sweep` must be among the values simulated: {simulated}.")
        n_columns = min(3, len(values))
        n_rows = -(-len(values) // n_columns)
        axes = _axes(n_rows, n_columns, figsize=(2.4 + 3 * n_columns, 3.2 * n_rows))
        for ax, value in zip(axes, values):
            for bins in self.raw["histograms"]:
                if bins["sweep"] == value and bins["counts"]:
                    density = np.array(bins["counts"]) / sum(bins["counts"]) / np.diff(bins["breaks"])
                    colour = _COLOURS[bins["estimator"]]
                    ax.stairs(density, bins["breaks"], color=colour, fill=True, alpha=0.2)
                    ax.stairs(density, bins["breaks"], color=colour, label=bins["estimator"])
            ax.axvline(self.raw["truth"], color="black", linestyle="--", linewidth=1, label="truth")
            title = "" if value is None else f"{self.raw['sweep_name']} = {value:g}"
            ax.set(xlabel=self.raw["term"], ylabel="Density", title=title)
        axes[n_columns - 1].legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
        for ax in axes[len(values):]:
            ax.remove()
        return axes[: len(values)]
