"""Regions and existing cracks of a case, as elements."""

from __future__ import annotations

import numpy as np

from fem.arrays import Floats
from fem.case.geometry import thickness_at
from fem.case.model import Crack
from fem.elements.gap import Gap
from fem.elements.kinematics import CellShapes, cell_shapes
from fem.elements.membrane import Membrane
from fem.elements.site import Site
from fem.materials.concrete import Cells, SmearedCrack
from fem.materials.elastic import ElasticPlane
from fem.materials.law import PlaneLaw
from fem.materials.properties import ConcreteProperties, Properties, SteelProperties
from fem.materials.von_mises import VonMises
from fem.mesh.boundary import Bearing, cell_finder

CONTACT_RATE = 2.0  # stiffness of shut faces over that of one cell


def membrane(site: Site, index: int) -> Membrane:
    """Call this once all plates are known, as they confine the concrete under them."""
    region, cells = site.case.regions[index], site.mesh.cells[site.mesh.region == index]
    shapes = cell_shapes(site.mesh.nodes, cells)
    law = _plane_law(site.materials[region.material], shapes, site)
    return Membrane(region.name, cells, shapes, thickness_at(region, shapes.places[..., 1]), law, site.large)


def _plane_law(material: Properties, shapes: CellShapes, site: Site) -> PlaneLaw:
    if isinstance(material, ConcreteProperties):
        confined = confinement(shapes.places.reshape(-1, 2), site.bearings.plates, site).reshape(shapes.area.shape)
        return SmearedCrack(material, Cells(shapes.spans, shapes.places, shapes.area, confined, site.depth))
    if isinstance(material, SteelProperties):
        return VonMises(material, shapes.area.size)
    return ElasticPlane(material.E, getattr(material, "nu", 0.0))


def confinement(points: Floats, plates: list[Bearing], site: Site) -> Floats:
    """1 next to a plate, fading to 0 at a distance of its length or the member's thickness, whichever is less."""
    confined = np.zeros(len(points))
    for plate in plates:
        tangent = np.array([-plate.normal[1], plate.normal[0]])
        centre = plate.weights @ site.mesh.nodes[plate.nodes]
        thickness = site.thickness[cell_finder(site.mesh).locate(site.mesh.nodes[plate.nodes])[0]].min()
        beyond = np.maximum(np.abs((points - centre) @ tangent) - plate.length / 2, 0)
        distance = np.hypot(beyond, (points - centre) @ plate.normal)
        confined = np.maximum(confined, 1 - distance / min(plate.length, thickness))
    return confined


def gap(site: Site, crack: Crack) -> Gap:
    faces = site.mesh.gaps[crack.name]
    cells = cell_finder(site.mesh).locate(site.mesh.nodes[faces.right].mean(axis=1))[0]
    rate = CONTACT_RATE * site.modulus[cells] * site.thickness[cells] / site.mesh.size
    teeth = np.array([concrete.interlock if concrete else (0.0, 1.0) for concrete in site.concrete_at(cells)])
    teeth[:, 0] *= site.thickness[cells]
    return Gap(crack.name, site.mesh.nodes, faces, crack.width, rate, teeth)
