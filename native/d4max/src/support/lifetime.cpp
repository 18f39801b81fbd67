#include "support/lifetime.hpp"

#include <pthread.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <fstream>
#include <mutex>
#include <thread>

namespace d4max::lifetime {
namespace {

std::mutex scratchMutex;
const std::filesystem::path* scratchPath = nullptr;

[[noreturn]] void leave(int code) {
  scratchMutex.lock();
  if (scratchPath) unlink(scratchPath->c_str());
  _exit(code);
}

}  // namespace

void exitOnSignal() {
  sigset_t signals;
  sigemptyset(&signals);
  for (int signal : {SIGINT, SIGTERM, SIGHUP}) sigaddset(&signals, signal);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::thread([signals] {
    int signal = 0;
    while (sigwait(&signals, &signal) != 0) continue;
    leave(128 + signal);
  }).detach();
}

void exitWithParent() {
  // PR_SET_PDEATHSIG would fire when the parent's starting thread ends, and is Linux's alone.
  std::thread([parent = getppid()] {
    while (getppid() == parent) std::this_thread::sleep_for(std::chrono::milliseconds(100));
    leave(128 + SIGHUP);
  }).detach();
}

void runOnLargeStack(const std::function<void()>& job) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, size_t(512) << 20);
  auto start = [](void* argument) -> void* {
    (*static_cast<const std::function<void()>*>(argument))();
    return nullptr;
  };
  pthread_t thread;
  if (pthread_create(&thread, &attributes, start, const_cast<std::function<void()>*>(&job)) == 0) {
    pthread_join(thread, nullptr);
  } else {
    job();
  }
  pthread_attr_destroy(&attributes);
}

ScratchFile::ScratchFile(std::filesystem::path path) : path_(std::move(path)) {
  const std::lock_guard lock(scratchMutex);
  std::ofstream create(path_);
  scratchPath = &path_;
}

ScratchFile::~ScratchFile() {
  const std::lock_guard lock(scratchMutex);
  unlink(path_.c_str());
  scratchPath = nullptr;
}

}  // namespace d4max::lifetime
