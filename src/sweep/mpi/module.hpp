#pragma once

namespace driftcert {

/// What driftcert-mpi.so offers, under the name driftcert_mpi_module. MPI's own handler ends the
/// job on any error.
struct MpiModule {
  void (*start)(int* rank, int* size);
  /// Fills `all` with the `bytes` bytes at `mine` of each rank in turn.
  void (*gather)(const void* mine, void* all, int bytes);
  void (*stop)();
};

}  // namespace driftcert
