#include "module.hpp"

#include <mpi.h>

#include <chrono>
#include <thread>

namespace {

void start(int* rank, int* size) {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, rank);
  MPI_Comm_size(MPI_COMM_WORLD, size);
}

void gather(const void* mine, void* all, int bytes) {
  MPI_Request request{};
  MPI_Iallgather(mine, bytes, MPI_BYTE, all, bytes, MPI_BYTE, MPI_COMM_WORLD, &request);
  // MPI_Wait would spin, and take the processor from a rank that still has work.
  for (int done = 0; done == 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE)) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

void stop() { MPI_Finalize(); }

}  // namespace

extern "C" const driftcert::MpiModule driftcert_mpi_module{start, gather, stop};
