#include "entry/call.hpp"

#include <new>
#include <string_view>

namespace kernels {

const ArrayView& Call::next(const char* type, size_t itemBytes) {
  if (taken_ == inputs_.size()) throw WrongInputs("input " + std::to_string(taken_ + 1) + " is missing");
  const ArrayView& input = inputs_[taken_++];
  if (std::string_view(input.type) != type) refuseLast(std::string("is ") + input.type + ", but must be " + type);
  if (input.bytes % itemBytes) refuseLast("has items of another size");
  return input;
}

void Call::refuseLast(const std::string& reason) const {
  throw WrongInputs("input " + std::to_string(taken_) + " " + reason);
}

void Call::checkAllTaken() const {
  if (taken_ == inputs_.size()) return;
  throw WrongInputs("it takes " + std::to_string(taken_) + " inputs, but got " + std::to_string(inputs_.size()));
}

Result* quokka_run(Kernel kernel, const ArrayView* inputs, size_t count, double seconds, const int32_t* flag) {
  auto* result = new (std::nothrow) Result;
  if (!result) return nullptr;
  Call call({inputs, count}, Stop(seconds, flag));
  try {
    kernel(call);
    call.checkAllTaken();
    result->outputs = std::move(call.outputs);
  } catch (const Stopped&) {
    result->status = Status::kStopped;
  } catch (const std::bad_alloc&) {
    result->status = Status::kOutOfMemory;
  } catch (const WrongInputs& error) {
    result->status = Status::kWrongInputs;
    result->message = error.what();
  } catch (const std::exception& error) {
    result->status = Status::kFailed;
    result->message = error.what();
  }
  return result;
}

Status quokka_status(const Result* result) { return result ? result->status : Status::kOutOfMemory; }

const char* quokka_message(const Result* result) { return result ? result->message.c_str() : ""; }

size_t quokka_output_count(const Result* result) { return result ? result->outputs.size() : 0; }

ArrayView quokka_output(const Result* result, size_t number) {
  const Output& output = result->outputs[number];
  return {output.type, output.bytes.data(), output.bytes.size()};
}

void quokka_free(Result* result) { delete result; }

}  // namespace kernels
