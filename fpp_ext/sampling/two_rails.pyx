"""Random first-passage times, one column at a time. Nothing here is certified."""

from libc.math cimport INFINITY

from ladderfpp._kernels.core.jobs cimport checkpoint

cdef enum:
    BOTTOM, TOP, VERTICAL, RISING, FALLING, EDGES


cdef inline double least(double x, double y) noexcept nogil:
    return x if x < y else y


cdef inline void cross_column(double *reached, const double *t) noexcept nogil:
    """Advance the times at which both levels are reached through the columns so far."""
    cdef double low = least(reached[0] + t[BOTTOM], reached[1] + t[FALLING])
    cdef double high = least(reached[1] + t[TOP], reached[0] + t[RISING])
    # Across the rung, or back through either old vertex. Sums follow the path, as Dijkstra's do.
    reached[0] = least(
        least(low, high + t[VERTICAL]),
        least(high + t[RISING] + t[BOTTOM], high + t[TOP] + t[FALLING]),
    )
    reached[1] = least(
        least(high, low + t[VERTICAL]),
        least(low + t[BOTTOM] + t[RISING], low + t[FALLING] + t[TOP]),
    )


def fill_passage_times(double[::1] out, rates, long height, generator, buffer):
    """Fill out with samples for the rates (bottom, top, vertical, rising, falling).

    Each column takes one standard exponential from the NumPy generator for each rate that is not
    0, in that order, and multiplies it by 1 / rate. They are drawn in batches, into `buffer`.
    """
    cdef double mean[EDGES]
    cdef double delay[EDGES]  # infinite for an edge that is missing
    cdef double times[EDGES]
    cdef long position[EDGES]
    cdef double[2] reached = [0, 0]
    cdef const double[::1] draws = buffer
    cdef long column, batch, edge, edges = 0, sample = 0, climbed = 0
    cdef long remaining = height * out.shape[0]
    for edge in range(EDGES):
        mean[edge], delay[edge], position[edge] = 0, INFINITY, 0
        if rates[edge] > 0:
            mean[edge], delay[edge], position[edge] = 1 / rates[edge], 0, edges
            edges += 1
    if edges == 0 or draws.shape[0] < EDGES:
        raise ValueError("sampling needs an edge, and room for one column of times")

    while remaining > 0:
        checkpoint()
        batch = min(remaining, draws.shape[0] // edges)
        remaining -= batch
        generator.standard_exponential(out=buffer[:batch * edges])
        with nogil:
            for column in range(batch):
                for edge in range(<long>EDGES):
                    times[edge] = draws[column * edges + position[edge]] * mean[edge] + delay[edge]
                cross_column(reached, times)
                climbed += 1
                if climbed == height:
                    out[sample] = least(reached[0], reached[1])
                    sample += 1
                    climbed = 0
                    reached[0] = reached[1] = 0
