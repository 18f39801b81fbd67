#include "io/dimacs.hpp"

#include <algorithm>
#include <charconv>

#include "io/text.hpp"
#include "support/errors.hpp"

namespace d4max {
namespace {

bool isBlank(char c) { return c <= ' ' && (c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == '\x1A'); }

class Parser {
 public:
  Parser(std::string_view text, const std::string& source, int kept) : text_(text), source_(source), kept_(kept) {}

  Formula parse() {
    readHeader();
    // Declarations may stand before the header, so the lines are read again from the top.
    next_ = 0;
    lineNumber_ = 0;
    while (nextLine()) {
      const std::string_view first = token();
      if (first == "c") {
        readComment();
      } else if (lineNumber_ != headerLine_ && !first.empty() && first[0] != 'c') {
        for (auto field = first; !field.empty(); field = token()) addLiteral(literal(field, true));
      }
    }
    if (!clause_.empty()) fail("the last clause has no closing 0; the file may be cut off");
    if (clausesRead_ != clausesDeclared_) {
      fail("the header declares " + std::to_string(clausesDeclared_) + " clauses, but there are " +
           std::to_string(clausesRead_) + "; correct the header, or check that the file is whole");
    }
    return std::move(formula_);
  }

 private:
  [[noreturn]] void fail(const std::string& message) const {
    throw InputError(source_ + ":" + std::to_string(std::max<size_t>(lineNumber_, 1)) + ": " + message);
  }

  bool nextLine() {
    if (next_ >= text_.size()) return false;
    size_t end = next_;
    while (end < text_.size() && text_[end] != '\n' && text_[end] != '\r') end++;
    line_ = text_.substr(next_, end - next_);
    next_ = end + (text_.substr(end, 2) == "\r\n" ? 2 : 1);
    lineNumber_++;
    return true;
  }

  std::string_view token() {
    size_t from = 0;
    while (from < line_.size() && isBlank(line_[from])) from++;
    size_t to = from;
    while (to < line_.size() && !isBlank(line_[to])) to++;
    const auto field = line_.substr(from, to - from);
    line_.remove_prefix(to);
    return field;
  }

  int integer(std::string_view field, int least, int most, const char* what) const {
    int value = 0;
    const auto [end, error] = std::from_chars(field.data(), field.data() + field.size(), value);
    if (error != std::errc() || end != field.data() + field.size() || value < least || value > most) {
      fail(std::string("expected ") + what + " from " + std::to_string(least) + " to the limit of " +
           std::to_string(most) + ", found " + quoted(field));
    }
    return value;
  }

  int literal(std::string_view field, bool mayBeZero) const {
    const int value = integer(field, -formula_.variables, formula_.variables, "a literal");
    if (value == 0 && !mayBeZero) fail("expected a literal, found 0");
    return value;
  }

  int declared(int literal) const {
    if (std::abs(literal) <= kept_) {
      fail("variable " + std::to_string(std::abs(literal)) + " belongs to the kept formula; declare it there");
    }
    return literal;
  }

  long double real() {
    const auto field = token();
    const auto value = parseReal(field);
    if (!value) fail("expected a finite decimal weight, found " + quoted(field));
    return *value;
  }

  void expectEnd() {
    auto field = token();
    if (field == "0") field = token();
    if (!field.empty()) fail("expected the end of the line, found " + quoted(field));
  }

  void readHeader() {
    while (nextLine()) {
      const auto first = token();
      if (first.empty() || first[0] == 'c') continue;
      if (first != "p" || token() != "cnf")
        fail("expected the header 'p cnf VARIABLES CLAUSES', found " + quoted(first));
      const int variables = integer(token(), kept_, kMaxVariables, "a count of variables");
      clausesDeclared_ = integer(token(), 0, kMaxClauses, "a count of clauses");
      expectEnd();
      formula_ = Formula(variables);
      lastSeen_.assign(2 * size_t(variables) + 2, -1);
      headerLine_ = lineNumber_;
      return;
    }
    fail("expected the header 'p cnf VARIABLES CLAUSES', found the end of the file");
  }

  void readComment() {
    const auto keyword = token();
    if (keyword == "max") return readRoles(Role::kMaximised);
    if (keyword == "ind") return readRoles(Role::kSummed);
    const auto kind = token();
    if (keyword == "p" && (kind == "weight" || kind == "complex")) {
      Value& weight = formula_.weights[literalIndex(declared(literal(token(), false)))];
      weight = real();
      if (kind == "complex") weight.imag(real());
      formula_.hasComplexWeights |= weight.imag() != 0;
      expectEnd();
    } else if (keyword == "quokka" && kind == "cost") {
      const int variable = integer(token(), 1, formula_.variables, "a variable");
      formula_.costs[declared(variable)] = integer(token(), 0, kMaxCost, "a cost");
      expectEnd();
    }
  }

  void readRoles(Role role) {
    while (const int variable = integer(token(), 0, formula_.variables, "a variable or the closing 0,")) {
      Role& current = formula_.roles[declared(variable)];
      if (current != role && current != Role::kProjected) {
        fail("variable " + std::to_string(variable) + " is in both 'c max' and 'c ind'; keep it in one");
      }
      current = role;
    }
    expectEnd();
  }

  void addLiteral(int value) {
    if (value == 0) {
      if (!tautology_) formula_.clauses.add(clause_);
      if (++clausesRead_ > kMaxClauses) fail("more clauses than the limit of " + std::to_string(kMaxClauses));
      clause_.clear();
      tautology_ = false;
    } else if (lastSeen_[literalIndex(value)] != clausesRead_) {
      lastSeen_[literalIndex(value)] = clausesRead_;
      tautology_ |= lastSeen_[literalIndex(-value)] == clausesRead_;
      clause_.push_back(value);
    }
  }

  std::string_view text_, line_;
  const std::string& source_;
  const int kept_;
  size_t next_ = 0, lineNumber_ = 0, headerLine_ = 0;
  int clausesDeclared_ = 0, clausesRead_ = 0;
  Formula formula_;
  std::vector<int> clause_, lastSeen_;
  bool tautology_ = false;
};

}  // namespace

void checkSize(uintmax_t bytes, const std::string& source) {
  if (bytes > kMaxFormulaBytes) {
    throw InputError(source + " is larger than the limit of " + std::to_string(kMaxFormulaBytes >> 20) + " MiB");
  }
}

Formula parseDimacs(std::string bytes, const std::string& source, int kept) {
  const std::string text = toNarrowText(std::move(bytes));
  return Parser(text, source, kept).parse();
}

}  // namespace d4max
