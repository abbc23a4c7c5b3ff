#pragma once

#include <cstdint>
#include <functional>

namespace driftcert {

/// The processes that an MPI launcher started together, or this one alone if there is no launcher.
/// MPI is loaded only in the first case. A program may make one of these in its life.
class Ranks {
 public:
  /// Throws InputError under a launcher if the MPI module is missing.
  Ranks();
  ~Ranks();
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }

  /// Runs `work` on every rank, waits for all and returns the sum of the results. If it throws on
  /// any rank, this throws on all of them, so that none is left waiting.
  std::int64_t together(const std::function<std::int64_t()>& work) const;

 private:
  const struct MpiModule* mpi_ = nullptr;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace driftcert
