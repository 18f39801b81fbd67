#include "entry/call.hpp"

#include <new>
#include <string_view>

namespace kernels {

Result* quokka_run(Kernel kernel, const Bytes* inputs, size_t count, double seconds, const int32_t* flag) {
  auto* result = new (std::nothrow) Result;
  if (!result) return nullptr;
  Call call({inputs, count}, Stop(seconds, flag));
  try {
    kernel(call);
  } catch (const Stopped&) {
    result->status = Status::kStopped;
  } catch (const std::bad_alloc&) {
    result->status = Status::kOutOfMemory;
  } catch (const std::exception& error) {
    result->status = Status::kFailed;
    call.outputs.clear();
    call.give(std::string_view(error.what()));
  }
  result->outputs = std::move(call.outputs);
  return result;
}

Status quokka_status(const Result* result) { return result ? result->status : Status::kOutOfMemory; }

size_t quokka_output_count(const Result* result) { return result ? result->outputs.size() : 0; }

Bytes quokka_output(const Result* result, size_t number) {
  return {result->outputs[number].data(), result->outputs[number].size()};
}

void quokka_free(Result* result) { delete result; }

}  // namespace kernels
