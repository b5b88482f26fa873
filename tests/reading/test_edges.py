"""Degrees from an edge list, against networkx."""

import io
import json
import re

import networkx as nx
import numpy as np
import pytest

import plcourse as pl

GRAPH = nx.barabasi_albert_graph(300, 2, seed=1)


def degrees(contents, kind="total"):
    return pl.read_sample(io.BytesIO(contents.encode()), degrees=kind)


def positive(view):
    return sorted(degree for _, degree in view if degree)


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("# Undirected graph\n# FromNodeId\tToNodeId\n", "{}\t{}"),
        ("% sym positive\n% 596 300 300\n", "{} {} 1 1230768000"),
        ("% sym unweighted\n", "{0} {1}\n{1} {0}"),
        ("", "{0} {1}\n{1} {0}"),
        ("weight,source,target\n", "0.5,Node {},Node {}"),
        ("", "n{} n{}"),
        ("", "{} {} {{'weight': 2}}"),
        ("", "{0} {1}\n{0} {1}\n{0} {0}"),
    ],
    ids=["SNAP", "KONECT", "sym", "both ways", "CSV", "names", "networkx", "repeats and loops"],
)
def test_forms_of_an_edge_list(head, row):
    sample = degrees(head + "".join(row.format(*edge) + "\n" for edge in GRAPH.edges))
    assert list(sample) == positive(GRAPH.degree())


def test_directions_loops_and_repeats():
    multiple = nx.scale_free_graph(300, seed=1)
    contents = "".join(f"{a} {b}\n" for a, b in multiple.edges())
    simple = nx.DiGraph(multiple)
    simple.remove_edges_from(list(nx.selfloop_edges(simple)))
    for kind, view in {"in": simple.in_degree, "out": simple.out_degree}.items():
        assert list(degrees(contents, kind)) == positive(view)
    assert list(sample := degrees(contents)) == positive(simple.degree)
    assert all(word in " ".join(sample.notes) for word in ("loop", "repeat"))


def test_the_two_sides_of_a_bipartite_network_are_different_nodes():
    assert list(degrees("% bip unweighted\n1 1\n1 2\n2 1\n")) == [1, 1, 2, 2]


def test_a_graph_is_refused_and_its_degrees_are_taken():
    for view in (GRAPH, GRAPH.nodes, GRAPH.edges):
        with pytest.raises(TypeError, match=r"graph\.degree\(\)"):
            pl.fit_power_law(view)
    assert np.array_equal(pl.Sample(GRAPH.degree()), positive(GRAPH.degree()))


@pytest.mark.parametrize("comment", ["% sym unweighted", "# Undirected graph: a.txt"])
def test_an_undirected_network_has_no_in_degrees(comment):
    with pytest.raises(ValueError, match="undirected"):
        degrees(f"{comment}\n1 2\n1 3\n2 3\n", "in")


def edges(head, row, foot=""):
    return (
        head + "".join(row.format(a, b, i=i) + "\n" for i, (a, b) in enumerate(GRAPH.edges)) + foot
    )


def word(number):
    return "".join(chr(97 + int(digit)) for digit in f"{number:03}")


WORDS = "".join(f"{word(a)},{word(b)}\n" for a, b in GRAPH.edges)


@pytest.mark.parametrize(
    "contents",
    [
        edges("", "P{}\tbinds\tP{}"),
        edges("edge_id,user,friend\n", "{i},{},{}"),
        edges("row,user,friend\n", "{i},{},{}"),
        edges(",a,b\n", "{i},{},{}"),
        edges("year,exporter,importer\n", "2020,C{},C{}"),
        edges("date,sender,receiver\n", "2020-01-01,{},{}"),
        edges("score,gene_a,gene_b\n", "0.5,G{},G{}"),
        edges("# time source target\n", "{i}.5 {} {}"),
        edges("300 596\n", "{} {}"),
        edges("300 300 596\n", "{} {}"),
        edges("596 300\n", "{} {} 0.5"),
        edges("300 596\n", "{0} {1}\n{1} {0}"),
        edges("300\n596\n", "{} {}"),
        edges("protein1 protein2 score\n", "9606.P{} 9606.P{} 900"),
        edges("bait,prey\n", "P{},P{}"),
        "name1,name2\n" + WORDS,
        re.sub(r"t(\d*[13579])\b", r"#t\1", edges("source,target\n", "t{},t{}")),
        edges("", "#t{} #t{}"),
        edges("# tags that occur together\n", "#t{}\t#t{}"),
        edges("source,target\n", "{},{}.0"),
        edges("", "{:e} {}"),
        edges("source,target\n", "{},{}", "3,NA\nNA,7\n"),
        edges("", "n{}\tn{}", "n3\tnull\n"),
        "from,to\n" + WORDS + "aab,NA\n",
        edges("Source;Target;Type\n", "{0};{1};Undirected", "1;0;Undirected\n"),
        edges("Club network\n\nsource,target\n", "{},{}"),
        edges("Club network, as of 2020\n", "{} {}"),
        edges("Our club\nMembers' ties\nmember friend\n", "{} {}"),
        edges("sep=;\nfrom;to\n", "{};{}"),
        edges("source,target\n", "{},{}", "Total,596\n"),
        edges("source,target,weight\n", "{},{},1", "Total,,596\n\nSource: made up\n"),
        edges("% sym dynamic\n", "{} {} 1 {i}", "0 299 1 900\n299 0 -1 901\n"),
        edges("% asym unweighted\n", "{0} {1} +1 1\n{0} {1} -1 2\n{0} {1} +1 3"),
        edges("year,who,whom\n", "2020,{},{}"),
        edges("```csv\nfrom,to\n", "{},{}", "```\n"),
        edges("", "Node {},Node\u00a0{}"),
        edges("employee_id,manager_id\n", "{},{}"),
        edges("caller,callee,age1,age2\n", "{},{},30,40"),
        edges("#Interaction ID\tGene Interactor A\tGene Interactor B\n", "9{i}\t{}\t{}"),
        edges("source,target\n", "{},{}").replace("\n0,3\n", "\nsource,target\n0,3\n"),
        edges("source,target\n", "{},{}", "source,target\n"),
        "V1 V2\n" + "".join(f'"{i}" {a} {b}\n' for i, (a, b) in enumerate(GRAPH.edges, 1)),
        edges("source;target\n", "{};{}", "Gesamt;596\n"),
        edges("source,target\n", "P{},P{}", "Grand Total,596\nSource: our survey, 2020\n"),
        edges("source,target,directed\n", "{},{},false", "1,0,false\n"),
        "a,b,via\n" + WORDS.replace("\n", ",mail\n"),
        "".join(f"{a} {b} {1 + b % 9}\n" for a, b in GRAPH.edges),
        edges("% asym signed\n", "{} {} -1"),
    ],
    ids=lambda contents: contents[:24],
)
def test_edge_lists_as_they_are_published(contents):
    assert list(sample := degrees(contents)) == positive(GRAPH.degree())
    assert sample.n_nonpositive == 0


@pytest.mark.parametrize(
    ("contents", "settles"),
    [
        (edges("", "{i} {} {}"), {"column": (1, 2)}),
        (edges("", "0.{i}1,{},{}"), {"column": (1, 2)}),
        (edges("", "{} likes {}"), {"column": (0, 2)}),
        (edges("when,who,whom\n", "2020-01-01,{},{}"), {"column": ("who", "WHOM")}),
        (edges("wave,who,whom\n", "2020,{},{}"), {"column": ("who", "whom")}),
        ("ego,alter\n" + WORDS, {"header": 1}),
        (edges("", "1082040{i:03} {} {}"), {"column": (1, 2)}),
        (edges("student,sex,friend,friend_sex\n", "{},M,{},M"), {"column": (0, 2)}),
        (edges("", "{} 2 {}"), {"column": (0, 2)}),
        (edges("", "1 {} {} 1"), {"column": (1, 2)}),
        (edges("tf,target,source\n", "G{},G{},atlas"), {"column": (0, 1)}),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_doubt_names_the_option_that_settles_it(contents, settles):
    with pytest.raises(ValueError, match=f"{next(iter(settles))}="):
        degrees(contents)
    sample = pl.read_sample(io.BytesIO(contents.encode()), degrees="total", **settles)
    assert list(sample) == positive(GRAPH.degree())


def lines(rows, delimiter=" "):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


SMALL = nx.barabasi_albert_graph(12, 2, seed=1)
MATRIX = nx.to_numpy_array(SMALL)
NAMED = nx.relabel_nodes(SMALL, word)


@pytest.mark.parametrize(
    ("contents", "form"),
    [
        ("\n".join(nx.generate_adjlist(GRAPH)), "adjacency list"),
        (lines([node, *GRAPH[node]] for node in GRAPH), "adjacency list"),
        (lines(([node, *NAMED[node]] for node in NAMED), ","), "adjacency list"),
        (lines([f"{node}:", *SMALL[node]] for node in SMALL), "adjacency list"),
        (lines([node, "pp", *NAMED[node]] for node in NAMED), "SIF"),
        ("12 20\n" + lines([other + 1 for other in SMALL[node]] for node in SMALL), "METIS"),
        (json.dumps(nx.to_dict_of_lists(NAMED)), "adjacency list"),
        (json.dumps([list(SMALL[node]) for node in SMALL]), "adjacency list"),
        (
            lines([node, ",".join(map(str, SMALL[node]))] for node in SMALL).replace(" ", "\t"),
            "adj",
        ),
        ("\n".join(nx.generate_multiline_adjlist(SMALL)), "adjacency list"),
        (json.dumps([{"id": node, "friends": list(SMALL[node])} for node in SMALL]), "adjacency"),
        (lines([edge] for edge in SMALL.edges), "brackets"),
        (lines(MATRIX.astype(int)), "adjacency matrix"),
        (lines(MATRIX * 2.5, ","), "adjacency matrix"),
        (lines(nx.to_numpy_array(GRAPH).astype(int), "\t"), "adjacency matrix"),
        (lines(MATRIX[:, :7].astype(int)), "adjacency matrix"),
        (nx.to_pandas_adjacency(NAMED).to_csv(), "adjacency matrix"),
        (nx.to_pandas_adjacency(SMALL, dtype=int).to_csv(), "adjacency matrix"),
        (json.dumps(MATRIX.tolist()), "adjacency matrix"),
        (lines(np.transpose(GRAPH.edges)), "across the page"),
        (json.dumps(np.transpose(SMALL.edges).tolist()), "across the page"),
    ],
    ids=lambda value: value[:20],
)
def test_other_forms_of_a_network_are_refused_by_name(contents, form):
    with pytest.raises(ValueError, match=form):
        degrees(contents)


@pytest.mark.parametrize("head", ["userId,movieId,rating", "item,customer,stars"])
def test_users_and_films_are_different_nodes(head):
    sample = degrees(f"{head}\n1,1,4\n1,2,3\n2,1,5\n3,1,2\n3,2,1\n")
    assert list(sample) == [1, 2, 2, 2, 3]


def test_namibia_is_a_node():
    sample = degrees("from,to\nZA,NA\nDE,NA\nDE,ZA\n")
    assert (list(sample), "'NA' was read as a node" in " ".join(sample.notes)) == ([2, 2, 2], True)


def test_gephis_undirected_edges_have_no_in_degrees():
    with pytest.raises(ValueError, match="undirected"):
        degrees("Source,Target,Type\n1,2,Undirected\n2,3,Directed\n", "in")


@pytest.mark.parametrize("row", ["3,#REF!", "inf,4"])
def test_a_spoilt_number_is_no_node(row):
    with pytest.raises(ValueError, match="The nodes are numbers, but one is"):
        degrees(edges("source,target\n", "{},{}", row))


@pytest.mark.parametrize("head", ["", "employee,manager,years\n"])
def test_a_tree_whose_first_column_counts_up(head):
    rng = np.random.default_rng(1)
    rows = [(child, rng.integers(child), rng.integers(1, 30)) for child in range(1, 200)]
    tree = nx.Graph([row[:2] for row in rows])
    assert list(degrees(head + lines(rows, ","))) == positive(tree.degree)


def test_node_link_json():
    grid = nx.grid_2d_graph(3, 3)
    links = [{"source": a, "target": b} for a, b in grid.edges]
    contents = json.dumps({"directed": False, "links": links})
    assert list(degrees(contents)) == positive(grid.degree)
    with pytest.raises(ValueError, match="undirected"):
        degrees(contents, "in")
