#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <sstream>

#include "io/dimacs.hpp"
#include "io/report.hpp"
#include "solver.hpp"
#include "support/lifetime.hpp"

namespace d4max {
namespace {

constexpr int kBadInput = 2, kGaveUp = 3;

void checkSize(uintmax_t bytes, const std::string& source) {
  if (bytes > kMaxFormulaBytes) {
    throw InputError(source + " is larger than the limit of " + std::to_string(kMaxFormulaBytes >> 20) + " MiB");
  }
}

std::string readFile(const std::string& path) {
  std::ifstream file;
  if (path != "-") {
    std::error_code error;
    if (std::filesystem::is_directory(path, error)) throw InputError(path + " is a folder; give -i a formula's file");
    if (const auto size = std::filesystem::file_size(path, error); !error) checkSize(size, path);
    file.open(path, std::ios::binary);
    if (!file) throw InputError("cannot read " + path + ": " + std::strerror(errno));
  }
  std::istream& in = path == "-" ? std::cin : file;
  std::string bytes;
  for (char block[1 << 16]; in.read(block, sizeof block) || in.gcount();) {
    checkSize(bytes.size() + in.gcount(), path);
    bytes.append(block, in.gcount());
  }
  return bytes;
}

int answer(Solver& solver, std::string bytes, const std::string& source, const Options& options) {
  const Formula formula = parseDimacs(std::move(bytes), source);
  const Answer answer = solver.solve(formula, options);
  std::cout << report(formula, Solver::queryFor(formula, options), answer);
  return answer.status == Status::kUnknown ? kGaveUp : 0;
}

// A request is a line of tab-separated fields, the formula's size in bytes and then flags, and then the formula.
int serve(Solver& solver) {
  lifetime::exitWithParent();
  for (std::string line; std::getline(std::cin, line);) {
    std::istringstream fields(line);
    size_t size = 0;
    if (!(fields >> size)) throw InputError("a request must start with the formula's size in bytes");
    checkSize(size, "the formula");
    std::string bytes(size, '\0');
    if (!std::cin.read(bytes.data(), std::streamsize(size))) break;
    std::vector<std::string> arguments;
    fields.ignore();
    for (std::string field; std::getline(fields, field, '\t');) arguments.push_back(field);
    try {
      answer(solver, std::move(bytes), "formula", parseOptions(arguments));
    } catch (const InputError& error) {
      std::cout << "e " << error.what() << '\n';
    }
    std::cout << "c end" << std::endl;
  }
  return 0;
}

int run(Solver& solver, const std::vector<std::string>& arguments) {
  try {
    const Options options = parseOptions(arguments);
    if (options.help) return std::cout << usage(), 0;
    if (options.serve) return serve(solver);
    if (options.input.empty()) throw InputError("no formula was given; pass -i FILE, or see --help");
    return answer(solver, readFile(options.input), options.input, options);
  } catch (const InputError& error) {
    std::cerr << "quokka-d4max: " << error.what() << '\n';
    return kBadInput;
  } catch (const std::bad_alloc&) {
    std::cerr << "quokka-d4max: the formula does not fit in memory\n";
    return kGaveUp;
  }
}

}  // namespace
}  // namespace d4max

int main(int count, char** values) {
  std::ios::sync_with_stdio(false);
  d4max::lifetime::exitOnSignal();
  int code = 0;
  d4max::Solver solver;
  d4max::lifetime::runOnLargeStack([&] { code = d4max::run(solver, {values + 1, values + count}); });
  std::cout.flush();
  return code;
}
