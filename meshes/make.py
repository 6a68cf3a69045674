"""Make every .msh file here again from its .geo source: python meshes/make.py"""

from pathlib import Path

import gmsh

for source in sorted(Path(__file__).parent.glob("*.geo")):
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.open(str(source))
    gmsh.model.mesh.generate(2)
    gmsh.write(str(source.with_suffix(".msh")))
    print(source.with_suffix(".msh").name, sum(map(len, gmsh.model.mesh.getElements(2)[1])), "elements")
    gmsh.finalize()
