"""The explicit shell against closed forms of elastic and plastic motion."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import fem
from fem.explicit.dynamics import Dynamics
from fem.explicit.steel import RateGain
from tests.fem.grids import ALL, grid, hold, put, rectangle

E, DENSITY = 200_000.0, 7.85e-9
BAR_SPEED = np.sqrt(E / DENSITY)


def half_period(dynamics, node, axis):
    """The time at which a node that starts with a velocity first comes back through its place."""
    before = 0.0
    while True:
        dynamics.step()
        now = dynamics.displacement[node, axis]
        if now < 0:
            return dynamics.time - dynamics.masses.dt * now / (now - before)
        before = now


def test_a_wave_runs_along_a_bar_at_the_speed_of_sound():
    """Theory: a struck end feels rho c A v, and three times that once the wave is back, after 2 L / c."""
    nodes, quads, at = rectangle(400, 2, 200, 1)
    fixed, imposed = hold(nodes, (at[0], ALL), (at[-1], ALL)), put(nodes, (at[0], "x", 1.0))
    model = fem.Model(nodes, quads, 1.0, fem.Material(E, 0.0), fixed=fixed, imposed=imposed)
    dynamics, history = Dynamics(model, DENSITY, friction=None), []
    while dynamics.time < 3 * 400 / BAR_SPEED:
        dynamics.step(100.0)
        history.append((dynamics.time * BAR_SPEED / 400, dynamics.load / (DENSITY * BAR_SPEED * 2 * 100)))
    time, load = np.transpose(history)
    assert load[(time > 0.5) & (time < 1.5)].mean() == pytest.approx(1, rel=0.002)
    assert time[np.argmax(load > 2)] == pytest.approx(2, rel=0.005)
    assert load[time > 2.3].mean() == pytest.approx(3, rel=0.005)


def test_a_simply_supported_plate_has_naviers_frequency():
    """Theory: w = pi^2 (1/a^2 + 1/b^2) sqrt(D / (rho t))."""
    a, b, t, nu = 120.0, 100.0, 1.0, 0.3
    nodes, quads, at = rectangle(a, b, 24, 20)
    fixed = hold(nodes, (at[[0, -1]], "xyzX"), (at[:, [0, -1]], "xyzY"))
    x, y = nodes[:, 0] * np.pi / a, nodes[:, 1] * np.pi / b
    every = np.arange(len(nodes))
    velocity = put(
        nodes,
        (every, "z", np.sin(x) * np.sin(y)),
        (every, "X", np.pi / b * np.sin(x) * np.cos(y)),
        (every, "Y", -np.pi / a * np.cos(x) * np.sin(y)),
    )
    model = fem.Model(nodes, quads, t, fem.Material(E, nu), fixed=fixed)
    found = np.pi / half_period(Dynamics(model, DENSITY, velocity=velocity, friction=None), at[12, 10], 2)
    rigidity = E * t**3 / (12 * (1 - nu**2))
    assert found == pytest.approx(np.pi**2 * (a**-2 + b**-2) * np.sqrt(rigidity / (DENSITY * t)), rel=0.015)


def test_a_beam_one_element_deep_bends_in_its_plane_by_hourglass_stress_alone():
    """Theory: a pinned beam has w = (pi/L)^2 sqrt(E h^2 / (12 rho))."""
    length, depth = 200.0, 4.0
    nodes, quads, at = rectangle(length, depth, 50, 1)
    x, y, every = nodes[:, 0] * np.pi / length, nodes[:, 1] - depth / 2, np.arange(len(nodes))
    slope = np.pi / length * np.cos(x)
    velocity = put(nodes, (every, "y", np.sin(x)), (every, "x", -y * slope), (every, "Z", slope))
    model = fem.Model(nodes, quads, 0.1, fem.Material(E, 0.3), fixed=hold(nodes, (at[[0, -1]], "y")))
    found = np.pi / half_period(Dynamics(model, DENSITY, velocity=velocity, friction=None), at[25, 0], 1)
    assert found == pytest.approx((np.pi / length) ** 2 * depth * BAR_SPEED / np.sqrt(12), rel=0.01)


def twisted_shell(material):
    nodes, quads, _ = grid(lambda u, v: (60 * u, 20 * np.sin(2 * v), 20 * np.cos(2 * v) + 15 * u * v), 6, 5)
    return fem.Model(nodes - nodes.mean(axis=0), quads, 1.5, material, fixed=hold(nodes))


def momenta(dynamics):
    each = dynamics.inertia * dynamics.velocity
    turning = np.cross(dynamics.model.nodes + dynamics.displacement, each[:, :3]) + each[:, 3:]
    return each[:, :3].sum(axis=0), turning.sum(axis=0)


def test_a_free_shell_keeps_its_momentum_and_energy_as_it_tumbles():
    """Theory. It turns twice, about no principal axis."""
    model, spin = twisted_shell(fem.Material(E, 0.3)), np.array([900.0, 500.0, 700.0])
    drift = np.array([3e3, -1e3, 2e3])
    velocity = np.hstack([np.cross(spin, model.nodes) + drift, 0 * model.nodes + spin])
    dynamics = Dynamics(model, DENSITY, velocity=velocity)
    (linear, angular), start = momenta(dynamics), dynamics.energy.kinetic
    while dynamics.time < 4 * np.pi / np.linalg.norm(spin):
        dynamics.step()
    end = dynamics.energy
    assert np.linalg.norm(momenta(dynamics)[0] - linear) < 1e-5 * np.linalg.norm(linear)  # single precision
    assert np.linalg.norm(momenta(dynamics)[1] - angular) < 1e-3 * np.linalg.norm(angular)
    assert end.kinetic + end.internal + end.hourglass == pytest.approx(start, rel=1e-3)
    assert end.kinetic == pytest.approx(start, rel=0.01)


@settings(max_examples=10)
@given(st.tuples(*[st.floats(-2, 2)] * 3), st.integers(0, 100))
def test_a_turned_model_makes_the_turned_motion(turn, seed):
    """Theory: no direction in space is special, in plastic flow either."""
    model = twisted_shell(fem.Material(E, 0.3, [(0, 300), (1, 800)]))
    velocity, rotation = (
        np.random.default_rng(seed).normal(0, 5e4, (len(model.nodes), 3)),
        Rotation.from_rotvec(turn),
    )
    turned = fem.Model(
        rotation.apply(model.nodes.copy()), model.quads, 1.5, model.materials, fixed=model.fixed
    )
    pair = [
        Dynamics(each, DENSITY, velocity=np.hstack([start, 0 * start]))
        for each, start in ((model, velocity), (turned, rotation.apply(velocity)))
    ]
    for dynamics in 60 * pair:
        dynamics.step()
    assert pair[0].shells.plastic_strain.max() > 1e-3
    assert pair[1].displacement == pytest.approx(rotation.apply(pair[0].displacement), abs=1e-5)


@pytest.mark.parametrize(("slowed", "gain"), [(1e30, 0.0), (100.0, 60.0)])
def test_a_coupon_follows_its_true_curve_and_thins(slowed, gain):
    """Theory: in simple tension to a true strain e, the force is s(e) A0 exp(-e), and t = t0 exp(-e/2)."""
    nodes, quads, at = rectangle(10, 10, 1, 1)
    fixed = hold(nodes, (at, "xzXYZ"), (at[:, 0], "y"))
    steel = fem.Material(E, 0.3, [(0, 300), (1, 1100)])
    model = fem.Model(nodes, quads, 2.0, steel, fixed=fixed, imposed=put(nodes, (at[1], "x", 1.0)))
    rate = RateGain([(1e-3, 0, 0), (10.0, 120, 120)], 0.2)  # 60 MPa at 0.1/s
    dynamics = Dynamics(model, DENSITY, friction=None, rate_gains=[rate])
    while dynamics.stroke < 5:
        dynamics.step(10.0 * (10 + dynamics.stroke), slowed)  # 10/s
    strain = np.log(1 + dynamics.stroke / 10)
    stress = (300 + gain + 800 * strain) / (1 + 800 / E)
    assert dynamics.load == pytest.approx(stress * 20 * np.exp(-strain), rel=0.005)
    assert dynamics.shells.thickness[0] == pytest.approx(2 * np.exp(-strain / 2), rel=0.002)


def test_steps_far_below_a_positions_rounding_still_add_up():
    """Theory: x = v t. Single precision resolves 6e-5 mm there, and a step is 1e-6 mm."""
    nodes, quads, _ = rectangle(10, 10, 2, 2)
    model = fem.Model(nodes + 1000.1, quads, 1.0, fem.Material(E, 0.3), fixed=hold(nodes))
    dynamics = Dynamics(model, DENSITY, velocity=(1.0, 0, 0, 0, 0, 0))
    for _ in range(500):
        dynamics.step()
    assert dynamics.displacement[:, 0] == pytest.approx(dynamics.time, rel=1e-4)


def test_mass_is_added_at_small_elements_alone_and_within_its_allowance():
    nodes, quads, at = grid(lambda u, v: (np.interp(u, [0, 0.05, 1], [0, 1, 96]), 20 * v, 0), 20, 4)
    model = fem.Model(nodes, quads, 1.0, fem.Material(E, 0.3), fixed=hold(nodes))
    plain, scaled = Dynamics(model, DENSITY), Dynamics(model, DENSITY, added_mass=0.2)
    gained = scaled.inertia[:, 0] / plain.inertia[:, 0]
    assert scaled.masses.dt > 1.5 * plain.masses.dt
    assert (gained[at[0]] > 2).all() and gained[at[2:]] == pytest.approx(1)
    assert scaled.inertia[:, 0].sum() == pytest.approx(DENSITY * 96 * 20 * (1 + scaled.masses.most_added))
    assert 0 < scaled.masses.most_added <= 0.2


@pytest.mark.parametrize("given", [{"density": 0.0}, {"friction": -1.0}, {"rate_gains": []}])
def test_bad_input_is_refused(given):
    with pytest.raises(fem.InvalidModel):
        Dynamics(twisted_shell(fem.Material(E, 0.3)), **{"density": DENSITY} | given)
