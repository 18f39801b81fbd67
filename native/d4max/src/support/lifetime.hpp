// Ends the process promptly and tidily on a signal, or when its parent is gone.
#pragma once

#include <filesystem>
#include <functional>

namespace d4max::lifetime {

// Call before any other thread starts.
void exitOnSignal();
void exitWithParent();

// The search recurses once for each decision, which the usual 8 MB of stack do not hold.
void runOnLargeStack(const std::function<void()>& job);

// A path that is removed at the end of the scope, or at an early exit. Only one may live at a time.
class ScratchFile {
 public:
  explicit ScratchFile(std::filesystem::path path);
  ScratchFile(const ScratchFile&) = delete;
  ~ScratchFile();
  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace d4max::lifetime
