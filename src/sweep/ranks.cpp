#include "driftcert/ranks.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <string_view>
#include <vector>

#include "driftcert/error.hpp"
#include "sweep/mpi/module.hpp"

namespace driftcert {
namespace {

bool launched_with_others() {
  // Open MPI and the PMI launchers (MPICH, srun --mpi=pmi2) tell the size; srun --mpi=pmix does
  // not.
  for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* size = std::getenv(variable)) return std::string_view(size) != "1";
  }
  return std::getenv("PMIX_RANK") != nullptr;
}

const MpiModule* load_mpi_module() {
  const auto bin = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  for (const auto& folder : {bin, bin / DRIFTCERT_BIN_TO_MODULE}) {
    const auto file = folder / "driftcert-mpi.so";
    if (!std::filesystem::exists(file)) continue;
    // MPI's own plug-ins look for its symbols in the global scope.
    void* library = dlopen(file.c_str(), RTLD_NOW | RTLD_GLOBAL);
    const void* module = library != nullptr ? dlsym(library, "driftcert_mpi_module") : nullptr;
    if (module == nullptr) throw InputError(fmt::format("cannot load MPI: {}", dlerror()));
    return static_cast<const MpiModule*>(module);
  }
  throw InputError(
      "this build has no MPI (driftcert-mpi.so is missing): run it without a launcher, or build "
      "it again with libopenmpi-dev installed");
}

struct RankOutcome {
  std::int64_t result = 0;
  std::int64_t failed = 0;
  std::array<char, 1008> error{};
};

}  // namespace

Ranks::Ranks() {
  if (!launched_with_others()) return;
  mpi_ = load_mpi_module();
  mpi_->start(&rank_, &size_);
}

Ranks::~Ranks() {
  if (mpi_ != nullptr) mpi_->stop();
}

std::int64_t Ranks::together(const std::function<std::int64_t()>& work) const {
  if (mpi_ == nullptr) return work();
  RankOutcome mine;
  try {
    mine.result = work();
  } catch (const std::exception& error) {
    mine.failed = 1;
    std::string_view(error.what()).copy(mine.error.data(), mine.error.size() - 1);
  }
  std::vector<RankOutcome> all(size_);
  mpi_->gather(&mine, all.data(), sizeof mine);
  std::int64_t sum = 0;
  for (int rank = 0; rank < size_; ++rank) {
    if (all[rank].failed != 0) {
      throw InputError((rank == 0 ? "" : fmt::format("rank {}: ", rank)) + all[rank].error.data());
    }
    sum += all[rank].result;
  }
  return sum;
}

}  // namespace driftcert
