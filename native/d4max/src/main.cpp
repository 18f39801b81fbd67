#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "io/dimacs.hpp"
#include "io/report.hpp"
#include "server.hpp"
#include "support/lifetime.hpp"

namespace d4max {
namespace {

constexpr int kBadInput = 2, kGaveUp = 3;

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

int answer(Solver& solver, const Options& options) {
  const Formula formula = parseDimacs(readFile(options.input), options.input);
  const Answer answer = solver.solve(formula, options);
  std::cout << report(Solver::queryFor(formula.hasComplexWeights, options), answer, allLiterals(formula, answer));
  return answer.status == Status::kUnknown ? kGaveUp : 0;
}

int run(Solver& solver, const std::vector<std::string>& arguments) {
  try {
    const Options options = parseOptions(arguments);
    if (options.help) {
      std::cout << usage();
      return 0;
    }
    if (options.keep || options.after) throw InputError("--keep and --after belong in a request to --serve");
    if (options.serve) {
      lifetime::exitWithParent();
      serve(solver, std::cin, std::cout);
      return 0;
    }
    if (options.input.empty()) throw InputError("no formula was given; pass -i FILE, or see --help");
    return answer(solver, options);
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
