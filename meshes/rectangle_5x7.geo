lx = 5; ly = 7; h = 0.25;
Include "rectangle.inc";
