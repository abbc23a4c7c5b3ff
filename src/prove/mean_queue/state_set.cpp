#include "prove/mean_queue/state_set.hpp"

#include <algorithm>
#include <bit>

namespace driftcert::mean {
namespace {

/// The first row that is not `before`, or `rows`, found in steps that double from `start`.
template <typename Before>
std::size_t gallop(std::size_t rows, std::size_t start, Before before) {
  std::size_t low = start;
  std::size_t high = start;
  if (before(start)) {
    low = high = start + 1;
    for (std::size_t step = 1; high < rows && before(high); step *= 2) {
      low = high + 1;
      high = std::min(rows, high + step);
    }
  } else {
    for (std::size_t step = 1; low > 0 && !before(low - 1); step *= 2) {
      high = low - 1;
      low -= std::min(low, step);
    }
  }
  while (low < high) {
    const std::size_t middle = (low + high) / 2;
    const bool is_before = before(middle);
    low = is_before ? middle + 1 : low;
    high = is_before ? high : middle;
  }
  return low;
}

}  // namespace

StateSet::StateSet(std::size_t servers, unsigned bits) : bits_(bits) {
  const unsigned per_word = 64 / bits;
  words_ = (servers + per_word - 1) / per_word;
  for (unsigned i = 0; i < servers; ++i) {
    places_.push_back({i / per_word, (per_word - 1 - i % per_word) * bits});
  }
}

void StateSet::pack(const Queues& queues, std::uint64_t* words) const {
  std::fill_n(words, words_, 0);
  for (std::size_t i = 0; i < servers(); ++i) {
    words[places_[i].word] |= std::uint64_t{queues[i]} << places_[i].shift;
  }
}

void StateSet::append(const Queues& queues) {
  const Length longest = std::max(longest_, std::ranges::max(queues));
  if (const auto bits = static_cast<unsigned>(std::bit_width(longest + headroom)); bits > bits_) {
    StateSet wider(servers(), bits);
    wider.keys_.resize(size() * wider.words_);
    Queues old(servers());
    for (std::size_t row = 0; row < size(); ++row) {
      read(row, old);
      wider.pack(old, &wider.keys_[row * wider.words_]);
    }
    *this = std::move(wider);
  }
  longest_ = longest;
  keys_.resize(keys_.size() + words_);
  pack(queues, &keys_[keys_.size() - words_]);
}

std::vector<Row> StateSet::sort() {
  struct Entry {
    std::uint64_t first_word;
    Row row;
  };
  const auto order = [this](const Entry& x, const Entry& y) {
    if (x.first_word != y.first_word) return x.first_word <=> y.first_word;
    const std::uint64_t* left = &keys_[x.row * words_];
    const std::uint64_t* right = &keys_[y.row * words_];
    return std::lexicographical_compare_three_way(left, left + words_, right, right + words_);
  };
  const auto less = [&](const Entry& x, const Entry& y) { return std::is_lt(order(x, y)); };
  std::vector<Entry> entries(size());
  for (Row row = 0; row < entries.size(); ++row) entries[row] = {keys_[row * words_], row};
  const auto appended = std::is_sorted_until(entries.begin(), entries.end(), less);
  std::stable_sort(appended, entries.end(), less);
  std::inplace_merge(entries.begin(), appended, entries.end(), less);
  entries.erase(
      std::unique(entries.begin(), entries.end(),
                  [&](const Entry& x, const Entry& y) { return std::is_eq(order(x, y)); }),
      entries.end());

  std::vector<Row> old_rows(entries.size());
  std::vector<std::uint64_t> keys(entries.size() * words_);
  for (std::size_t row = 0; row < entries.size(); ++row) {
    old_rows[row] = entries[row].row;
    std::copy_n(&keys_[old_rows[row] * words_], words_, &keys[row * words_]);
  }
  keys_ = std::move(keys);
  return old_rows;
}

void StateSet::read(std::size_t row, Queues& queues) const {
  const std::uint64_t mask = (std::uint64_t{1} << bits_) - 1;
  const std::uint64_t* words = &keys_[row * words_];
  for (std::size_t i = 0; i < servers(); ++i) {
    queues[i] = static_cast<Length>(words[places_[i].word] >> places_[i].shift & mask);
  }
}

void StateSet::read(std::size_t row, Key& key) const {
  key.resize(words_);
  for (std::size_t word = 0; word < words_; ++word) key[word] = keys_[row * words_ + word];
}

Row StateSet::find(const Key& key, Row& cursor) const {
  const std::uint64_t* keys = keys_.data();
  if (words_ == 1) {
    const std::uint64_t word = key[0];
    const std::size_t place =
        gallop(keys_.size(), cursor, [&](std::size_t row) { return keys[row] < word; });
    cursor = static_cast<Row>(std::min(place, keys_.size() - 1));
    return keys[cursor] == word ? cursor : no_row;
  }
  const std::size_t rows = size();
  const std::size_t place = gallop(rows, cursor, [&](std::size_t row) {
    return std::lexicographical_compare(keys + row * words_, keys + (row + 1) * words_, key.begin(),
                                        key.end());
  });
  cursor = static_cast<Row>(std::min(place, rows - 1));
  return std::equal(key.begin(), key.end(), keys + cursor * words_) ? cursor : no_row;
}

std::vector<Row> StateSet::rows_of(const StateSet& other) const {
  std::vector<Row> rows(other.size(), no_row);
  Queues queues(servers());
  Key key(words_);
  Row cursor = 0;
  for (std::size_t row = 0; row < rows.size() && !keys_.empty(); ++row) {
    other.read(row, queues);
    if (std::ranges::max(queues) > longest_) continue;
    pack(queues, key.data());
    rows[row] = find(key, cursor);
  }
  return rows;
}

}  // namespace driftcert::mean
