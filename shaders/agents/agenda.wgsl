// When each person next has a turn, after the counters that kernels keep.

struct Agenda {
    @size(4 * AGENDA_HEADER) counters: AtomicCounters,
    wake_times: array<Time>,
}

@group(0) @binding(15) var<storage, read_write> agenda: Agenda;
