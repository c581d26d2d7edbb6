from easylocal import FirstDescent, FirstKicker, RandomKicker, VariableNeighborhoodDescent
from tests.easylocal.landscape import Landscape, Roads


def test_an_improvement_leads_back_to_the_first_runner():
    manager = Landscape([9, 8, 7, 6, 20, 5])
    near = FirstDescent(Roads(manager, {1: [2]}), name="near")
    far = FirstDescent(Roads(manager, {0: [1]}), name="far")
    kick = FirstKicker(Roads(manager, {1: [3], 2: [4], 4: [5]}), name="kick")
    order = []
    solver = VariableNeighborhoodDescent(manager, [near, far, kick])
    result = solver.solve(backend="python", observers=[lambda at: order.append(at.runner)])
    assert result.state.path == (0, 1, 2, 4, 5)
    assert order == ["start", "near", "far", "near", *["near", "far", "kick"] * 2]


def test_a_kick_that_worsens_is_dropped():
    manager = Landscape([5, 9, 1])
    kick = RandomKicker(Roads(manager, {0: [1]}), length=1)
    solver = VariableNeighborhoodDescent(manager, [kick, FirstDescent(Roads(manager, {1: [2]}))])
    assert solver.solve(backend="python").state.path == (0,)
