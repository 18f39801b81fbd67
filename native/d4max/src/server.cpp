#include "server.hpp"

#include <map>
#include <sstream>

#include "io/dimacs.hpp"
#include "io/report.hpp"

namespace d4max {
namespace {

class Server {
 public:
  explicit Server(Solver& solver) : solver_(solver) {}

  std::string answer(std::string bytes, const Options& options) {
    if (options.keep) {
      keep(std::move(bytes), *options.keep);
      return "";
    }
    if (options.after) return answerAfter(std::move(bytes), options);
    const Formula formula = parseDimacs(std::move(bytes), "formula");
    const Answer answer = solver_.solve(formula, options);
    return report(Solver::queryFor(formula.hasComplexWeights, options), answer, allLiterals(formula, answer));
  }

 private:
  void keep(std::string bytes, int slot) {
    slots_.erase(slot);
    const size_t size = bytes.size();
    Formula formula = parseDimacs(std::move(bytes), "formula");
    if (size > kMaxKeptBytes || formula.variables > kMaxKeptVariables) {
      throw InputError("--keep takes at most " + std::to_string(kMaxKeptBytes) + " bytes and " +
                       std::to_string(kMaxKeptVariables) + " variables; send this formula whole");
    }
    slots_[slot].formula = std::move(formula);
  }

  std::string answerAfter(std::string bytes, const Options& options) {
    const auto slot = slots_.find(*options.after);
    if (slot == slots_.end()) {
      throw InputError("slot " + std::to_string(*options.after) + " is empty; fill it with --keep first");
    }
    FirstPart& first = slot->second;
    const Formula rest = parseDimacs(std::move(bytes), "formula", first.formula.variables);
    const Answer answer = solver_.solve(first, rest, options);
    const Query query = Solver::queryFor(first.formula.hasComplexWeights || rest.hasComplexWeights, options);
    return report(query, answer, answer.trueVariables);
  }

  Solver& solver_;
  std::map<int, FirstPart> slots_;
};

}  // namespace

void serve(Solver& solver, std::istream& in, std::ostream& out) {
  Server server(solver);
  for (std::string line; std::getline(in, line);) {
    std::istringstream fields(line);
    size_t size = 0;
    if (!(fields >> size)) throw InputError("a request must start with the formula's size in bytes");
    checkSize(size, "the formula");
    std::string bytes(size, '\0');
    if (!in.read(bytes.data(), std::streamsize(size))) break;
    std::vector<std::string> arguments;
    fields.ignore();
    for (std::string field; std::getline(fields, field, '\t');) arguments.push_back(field);
    try {
      out << server.answer(std::move(bytes), parseOptions(arguments));
    } catch (const InputError& error) {
      out << "e " << error.what() << '\n';
    }
    out << "c end" << std::endl;
  }
}

}  // namespace d4max
