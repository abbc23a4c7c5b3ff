#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "prove/mean_queue/model.hpp"

namespace driftcert::mean {

using Row = std::uint32_t;
constexpr Row no_row = std::numeric_limits<Row>::max();

/// A state packed into words, the first queue highest, so that words compare as states do.
using Key = std::vector<std::uint64_t>;

/// A list of states. Once it is sorted, a state's neighbours along one direction come in order
/// too, so a search that starts from the last one's place needs no index and stays in the cache.
class StateSet {
 public:
  /// How far past the longest queue a key can still be stepped.
  static constexpr Length headroom = 16;

  explicit StateSet(std::size_t servers) : StateSet(servers, 5) {}

  [[nodiscard]] std::size_t size() const { return keys_.size() / words_; }
  [[nodiscard]] std::size_t servers() const { return places_.size(); }
  [[nodiscard]] Length longest() const { return longest_; }

  void append(const Queues& queues);
  /// Sorts the rows and keeps the first of equal ones. Returns the old row of each new one.
  std::vector<Row> sort();

  void read(std::size_t row, Queues& queues) const;
  void read(std::size_t row, Key& key) const;
  void add_job(Key& key, std::size_t server) const {
    key[places_[server].word] += std::uint64_t{1} << places_[server].shift;
  }
  void remove_job(Key& key, std::size_t server) const {
    key[places_[server].word] -= std::uint64_t{1} << places_[server].shift;
  }

  /// The row of a state, or no_row, in a sorted set that is not empty. The search starts at
  /// `cursor`, which can be any row, and leaves it nearby.
  [[nodiscard]] Row find(const Key& key, Row& cursor) const;
  /// The row in this set of each state of `other`, or no_row. Both are sorted.
  [[nodiscard]] std::vector<Row> rows_of(const StateSet& other) const;

 private:
  struct Place {
    unsigned word;
    unsigned shift;
  };

  StateSet(std::size_t servers, unsigned bits);
  void pack(const Queues& queues, std::uint64_t* words) const;

  unsigned bits_;
  std::size_t words_;
  std::vector<Place> places_;
  std::vector<std::uint64_t> keys_;
  Length longest_ = 0;
};

}  // namespace driftcert::mean
