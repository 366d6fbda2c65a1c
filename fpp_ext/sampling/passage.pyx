"""Random first-passage times on a periodic graph, one column at a time. Nothing is certified.

Paths may step back any distance, so the past is kept as the distances between the last column's
vertices and from the start. Each new column eliminates the old one, as Floyd and Warshall do.
"""

from libc.math cimport INFINITY

from ladderfpp._kernels.core.jobs cimport checkpoint
from ladderfpp._kernels.front.front cimport MAX_WIDTH

cdef enum:
    BATCH = 1 << 14  # edge times drawn at once

# The lower triangle of the distances. Node 0 is the start, then come the new column and the old.
ctypedef double Row[2 * MAX_WIDTH + 1]


cdef inline double least(double x, double y) noexcept nogil:
    return x if x < y else y


cdef void open_column(Row *distance, int width, bint first) noexcept nogil:
    cdef int i, j
    for i in range(1, width + 1):
        distance[width + i][0] = 0 if first else distance[i][0]
        for j in range(1, i):
            distance[width + i][width + j] = 0 if first else distance[i][j]
        for j in range(i):
            distance[i][j] = INFINITY
        for j in range(1, width + 1):
            distance[width + i][j] = INFINITY


cdef void eliminate_old_column(Row *distance, int width) noexcept nogil:
    cdef int pivot, i, j
    cdef double step
    for pivot in range(2 * width, width, -1):
        for i in range(1, pivot):
            step = distance[pivot][i]
            if step < INFINITY:
                for j in range(i):
                    distance[i][j] = least(distance[i][j], step + distance[pivot][j])


def fill_passage_times(double[::1] out, int width, const int[:, ::1] ends, long height, draw):
    """Fill out with samples. An edge joins two nodes, the greater first.

    draw(count) gives the edges' times for that many columns.
    """
    cdef Row[2 * MAX_WIDTH + 1] distance
    cdef const double[:, ::1] times
    cdef double *entry
    cdef long column, batch, edge, row, edges = ends.shape[0], sample = 0, climbed = 0
    cdef long remaining = height * out.shape[0]
    if not (0 < width <= MAX_WIDTH and edges):
        raise ValueError(f"sampling by columns needs an edge, and at most {MAX_WIDTH} rows")
    while remaining > 0:
        checkpoint()
        batch = min(remaining, BATCH // edges + 1)
        remaining -= batch
        times = draw(batch)
        with nogil:
            for column in range(batch):
                open_column(distance, width, climbed == 0)
                for edge in range(edges):
                    entry = &distance[ends[edge, 0]][ends[edge, 1]]
                    entry[0] = least(entry[0], times[column, edge])
                eliminate_old_column(distance, width)
                climbed += 1
                if climbed == height:
                    out[sample] = INFINITY
                    for row in range(1, width + 1):
                        out[sample] = least(out[sample], distance[row][0])
                    sample, climbed = sample + 1, 0
