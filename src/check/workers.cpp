#include "workers.hpp"

#include <mpfr.h>

#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace checker {

// Without thread-local storage MPFR's caches and exponent range would be shared between threads.
Workers::Workers(int threads) : spare_(mpfr_buildopt_tls_p() != 0 ? threads - 1 : -1) {}

bool Workers::take_spare() {
  for (int spare = spare_; spare > 0;) {
    if (spare_.compare_exchange_weak(spare, spare - 1)) return true;
  }
  return false;
}

void Workers::run(std::int64_t count, const std::function<void(std::int64_t)>& task) {
  std::atomic<std::int64_t> next = 0;
  std::mutex mutex;
  std::int64_t first_failure = count;
  std::exception_ptr error;

  const auto run_one = [&] {
    const std::int64_t index = next++;
    if (index >= count) return false;
    try {
      task(index);
    } catch (...) {
      const std::lock_guard lock(mutex);
      next = count;
      if (index < first_failure) {
        first_failure = index;
        error = std::current_exception();
      }
    }
    return true;
  };
  const auto help = [&] {
    while (run_one()) continue;
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    ++spare_;
  };

  std::vector<std::jthread> helpers;
  do {
    try {
      for (auto left = count - next - 1; left > 0 && take_spare(); --left)
        helpers.emplace_back(help);
    } catch (const std::system_error&) {
      spare_ = 0;  // The system grants no more threads, so carry on with those there are.
    }
  } while (run_one());

  ++spare_;  // While this thread only waits, another may work in its place.
  helpers.clear();
  --spare_;
  if (error) std::rethrow_exception(error);
}

}  // namespace checker
