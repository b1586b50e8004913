// Runs the Verilated module `harness`, whose ports are all 64 bits wide. PORTS lists them.
#include "Vharness.h"
#include "ports.h"
#include "verilated.h"
#include <cstdint>
#include <vector>

namespace {
struct Context : VerilatedContext {
    Context() { threads(1); }
};

struct Instance {
    Context context;
    Vharness top{&context};
    std::vector<QData*> ports{PORTS};
    bool settled = false;

    struct Watch {
        const QData* port;
        QData before;
    };
    std::vector<Watch> watches;

    void settle() {
        if (!settled) top.eval();
        settled = true;
    }
};
}  // namespace

#define EXPORT extern "C" __attribute__((visibility("default")))

EXPORT Instance* harness_create() {
    Instance* self = new Instance;
    self->top.clock = 0;
    for (QData* port : self->ports) *port = 0;
    self->settle();
    return self;
}

EXPORT void harness_destroy(Instance* self) {
    Verilated::threadContextp(&self->context);
    delete self;
}

EXPORT void harness_set(Instance* self, size_t port, uint64_t value) {
    self->settled &= *self->ports[port] == value;
    *self->ports[port] = value;
}

EXPORT uint64_t harness_get(Instance* self, size_t port) {
    self->settle();
    return *self->ports[port];
}

EXPORT uint64_t harness_run(Instance* self, uint64_t max_cycles, const size_t* watch, size_t count) {
    if (count) self->settle();
    self->watches.clear();
    for (size_t i = 0; i < count; i++) self->watches.push_back({self->ports[watch[i]], *self->ports[watch[i]]});
    uint64_t cycles = 0;
    QData changed = 0;
    while (cycles < max_cycles && !changed) {
        self->top.clock = 0;
        self->top.eval();
        self->top.clock = 1;
        self->top.eval();
        cycles++;
        for (const auto& watched : self->watches) changed |= *watched.port ^ watched.before;
    }
    self->settled |= cycles > 0;
    return cycles;
}
