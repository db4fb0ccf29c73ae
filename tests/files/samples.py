"""One small network that the tests save in many ways."""

ARCS = {("Café", "Head nurse"): 1.5, ("Head nurse", "007"): 2.0, ("007", "Café"): 1200.0}
CLEAN = "source,target,weight\nCafé,Head nurse,1.5\nHead nurse,007,2\n007,Café,1200\n"
CHAIN = {("1", "2"): 1.0, ("2", "3"): 1.0}


def arcs(network):
    return {(u, v): weight for u, v, weight in network.to_networkx().edges(data="weight")}


def both_ways(one_way):
    return one_way | {(v, u): weight for (u, v), weight in one_way.items()}
