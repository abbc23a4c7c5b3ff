#pragma once

#include <functional>
#include <string_view>

namespace driftcert {

/// Told what a long computation is doing and which share of it, from 0 to 1, is done. The share
/// is negative when unknown. It may be empty, and it may be called from several threads at once.
using Progress = std::function<void(std::string_view activity, double share_done)>;

}  // namespace driftcert
