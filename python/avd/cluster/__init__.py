"""voronoi and assign on the frames of dask-geopandas.

The study area is halved again and again into tiles, and the sites are shuffled to theirs.

    up     A node exports those of its sites that can win outside it.
    down   It imports those that can win inside it, of its parent's imports and sibling's exports.
    leaves A tile is built from its own sites and its imports.
    up     A region is finished in the first node that no other has a piece of. Until then its
           pieces are passed up, and joined along each seam.

Who can win where is proven by the core's bounds on the costs. Only the rims of tiles travel.
"""
