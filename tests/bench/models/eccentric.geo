// A cable whose core lies off its middle, in a sleeve.
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 3}; Disk(2) = {1, 0, 0, 1.3}; Disk(3) = {1, 0, 0, 1};
BooleanDifference(4) = {Surface{1}; Delete;}{Surface{2};};
BooleanDifference(5) = {Surface{2}; Delete;}{Surface{3}; Delete;};
Coherence;
Physical Surface("foam") = {4}; Physical Surface("sleeve") = {5};
Physical Curve("core") = Curve In BoundingBox{-0.1, -1.1, -1, 2.1, 1.1, 1};
shield() = Curve{:}; shield() -= Curve In BoundingBox{-0.4, -1.4, -1, 2.4, 1.4, 1};
Physical Curve("shield") = shield();
MeshSize{:} = 0.3;
