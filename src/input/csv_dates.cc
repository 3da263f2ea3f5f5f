#include "input/csv_dates.h"

#include "base/text.h"

#include <algorithm>
#include <chrono>
#include <cmath>

namespace mrock::csv {
namespace {

using Day = std::optional<std::int64_t>;
constexpr std::int64_t one_second = 1'000'000'000;

/// The position, from 1, of the name that a word abbreviates by three letters or more; or else 0.
template <std::size_t count>
int position_among(std::string_view word, const std::array<std::string_view, count> &names)
{
  const auto found = std::ranges::find_if(
      names, [&](std::string_view name) { return word.size() >= 3 && name.starts_with(word); });
  return found == names.end() ? 0 : static_cast<int>(found - names.begin()) + 1;
}

int month_named(std::string_view word)
{
  return position_among<12>(word, {"january", "february", "march", "april", "may", "june", "july",
                                   "august", "september", "october", "november", "december"});
}

bool is_weekday(std::string_view word)
{
  return position_among<7>(word, {"monday", "tuesday", "wednesday", "thursday", "friday",
                                  "saturday", "sunday"}) != 0;
}

int value_of(std::string_view digits)
{
  int value = 0;
  for (const char digit : digits.substr(0, 9))
    value = 10 * value + (digit - '0');
  return value;
}

Day day_of(int year, int month, int day)
{
  using namespace std::chrono;
  const year_month_day date = std::chrono::year(year) / month / day;
  if (month > 12 || day > 31 || !date.ok())
    return std::nullopt;
  return sys_days(date).time_since_epoch().count();
}

/// A year of two digits lies from 1969 to 2068, as in POSIX.
Day day_of(std::string_view year, int month, std::string_view day)
{
  if ((year.size() != 2 && year.size() != 4) || day.empty() || day.size() > 2)
    return std::nullopt;
  const int number = value_of(year);
  const int century = number < 69 ? 2000 : 1900;
  return day_of(number + (year.size() == 2 ? century : 0), month, value_of(day));
}

/// Takes a text in lower case apart from the front. A function that fails may have moved on.
class MomentScanner {
public:
  explicit MomentScanner(std::string_view text) : rest_(text) {}

  std::optional<Moment> run()
  {
    if (MomentScanner alone = *this; alone.take_clock() && alone.rest_.empty())
      return alone.moment_;
    if (MomentScanner ahead = *this; is_weekday(ahead.letters())) {
      ahead.skip("., ");
      *this = ahead;
    }
    moment_.has_date = true;
    if (!take_date() || moment_.days == decltype(moment_.days){})
      return std::nullopt;
    if (!rest_.empty() && !(skip("t_, ") && take_clock() && rest_.empty()))
      return std::nullopt;
    return moment_;
  }

private:
  std::string_view take_all(std::string_view characters)
  {
    const std::string_view run = rest_.substr(0, rest_.find_first_not_of(characters));
    rest_.remove_prefix(run.size());
    return run;
  }

  std::string_view digits() { return take_all("0123456789"); }
  std::string_view letters() { return take_all("abcdefghijklmnopqrstuvwxyz"); }
  bool skip(std::string_view characters) { return !take_all(characters).empty(); }

  bool take(std::string_view word)
  {
    const bool is_there = rest_.starts_with(word);
    rest_.remove_prefix(is_there ? word.size() : 0);
    return is_there;
  }

  bool settle(const Day &day)
  {
    moment_.days.fill(day);
    return day.has_value();
  }

  /// The rest of 2026-W10-3.
  bool take_week_date(int year)
  {
    std::string code(digits());
    if (take("-"))
      code += digits();
    const int week = value_of(code) / 10;
    const int weekday = value_of(code) % 10;
    if (code.size() != 3 || week < 1 || week > 53 || weekday < 1 || weekday > 7)
      return false;
    const std::int64_t fourth = *day_of(year, 1, 4); // is always in the first week
    const std::int64_t monday = fourth - ((fourth + 3) % 7 + 7) % 7;
    return settle(monday + 7 * (week - 1) + weekday - 1);
  }

  bool take_date()
  {
    const std::string_view first = digits();
    if (first.size() == 8) // without a clock, it is a number
      return !rest_.empty() &&
             settle(day_of(first.substr(0, 4), value_of(first.substr(4, 2)), first.substr(6)));
    if (first.size() == 4 && (take("-w") || take("w")))
      return take_week_date(value_of(first));
    const std::string_view mark = take_all("-/. ");
    if (const int month = month_named(letters_ahead()); month != 0)
      return take_named_date(first, month);
    const std::string_view second = digits();
    if (first.empty() || second.empty() || mark.empty() || mark[0] == ' ')
      return false;
    if (!take(mark)) {
      if (first.size() != 4 || mark != "-")
        return false;
      if (second.size() == 3 && value_of(second) >= 1 && value_of(second) <= 366)
        return settle(*day_of(value_of(first), 1, 1) + value_of(second) - 1);
      return second.size() == 2 && settle(day_of(first, value_of(second), "1"));
    }
    const std::string_view third = digits();
    if (first.size() == 4)
      return settle(day_of(first, value_of(second), third));
    const Day day_first = day_of(third, value_of(second), first);
    if (mark[0] == '.') // nobody puts the month first with points
      return settle(day_first);
    moment_.days = {day_first, day_of(third, value_of(first), second),
                    day_of(first, value_of(second), third)};
    return true;
  }

  [[nodiscard]] std::string_view letters_ahead() const { return MomentScanner(*this).letters(); }

  /// The rest of Dec 24, 2026, of 24-Dec-26 or of 2026 Dec 24.
  bool take_named_date(std::string_view before, int month)
  {
    letters();
    skip("-/., ");
    if (before.empty()) {
      before = digits();
      skip("-/., ");
    }
    const std::string_view after = digits();
    return settle(before.size() == 4 ? day_of(before, month, after) : day_of(after, month, before));
  }

  bool take_clock()
  {
    std::array<std::string_view, 3> parts{digits()};
    std::size_t count = 1;
    if (moment_.has_date && (parts[0].size() == 4 || parts[0].size() == 6)) {
      count = parts[0].size() / 2;
      parts = {parts[0].substr(0, 2), parts[0].substr(2, 2), parts[0].substr(4)};
    }
    while (count < 3 && take(":"))
      if (parts[count++] = digits(); parts[count - 1].empty() || parts[count - 1].size() > 2)
        return false;
    double fraction = 0; // of the last part
    if (take(".") || take(",")) {
      const std::string_view decimals = digits().substr(0, 9);
      // Spreadsheets write minutes and seconds as 12:30.5, where ISO means hours and minutes.
      if (decimals.empty() || (count < 3 && !moment_.has_date))
        return false;
      fraction = value_of(decimals) / std::pow(10, decimals.size());
    }
    int hours = value_of(parts[0]);
    const int most_hours = count == 3 && !moment_.has_date ? 99'999 : 24; // of a duration
    if (parts[0].empty() || hours > most_hours || value_of(parts[1]) > 59 ||
        value_of(parts[2]) > 60 || (count == 1 && !moment_.has_date))
      return false;
    skip(" ");
    if (const bool is_late = take("pm") || take("p.m."); is_late || take("am") || take("a.m.")) {
      if (hours > 12)
        return false;
      hours = hours % 12 + (is_late ? 12 : 0);
    }
    moment_.has_clock = true;
    moment_.nanoseconds =
        (3600 * hours + 60 * value_of(parts[1]) + value_of(parts[2])) * one_second +
        std::llround(fraction * std::pow(60, 3 - count) * one_second);
    return take_zone();
  }

  bool take_zone()
  {
    skip(" ");
    const std::string_view name = letters();
    const bool is_universal = name == "z" || name == "utc" || name == "gmt";
    moment_.zone = is_universal ? "UTC" : name;
    if (!name.empty() && !is_universal)
      return name.size() >= 3 && name.size() <= 5 && (name.ends_with('t') || name.ends_with('z'));
    const bool is_east = take("+");
    if (!is_east && !take("-") && !take("\u2212"))
      return true;
    std::string offset(digits());
    if (take(":"))
      offset += digits();
    const int code = value_of(offset) * (offset.size() <= 2 ? 100 : 1);
    if (offset.empty() || offset.size() > 4 || code > 1800 || code % 100 > 59)
      return false;
    moment_.zone = "UTC";
    moment_.nanoseconds -= (is_east ? 60 : -60) * one_second * (code / 100 * 60 + code % 100);
    skip(" ");
    take("utc");
    return true;
  }

  std::string_view rest_;
  Moment moment_;
};

} // namespace

std::optional<Moment> parse_moment(std::string_view text)
{
  if (text.size() < 4 || text.size() > 80)
    return std::nullopt;
  return MomentScanner(fold(text)).run();
}

bool resembles_moment(std::string_view text)
{
  const std::string lower = fold(text);
  const auto is_digit = [](unsigned char c) { return std::isdigit(c) != 0; };
  const auto is_letter = [](unsigned char c) { return std::isalpha(c) != 0; };
  int numbers = 0;
  for (std::size_t i = 0; i < lower.size(); ++i)
    numbers += is_digit(lower[i]) && (i == 0 || !is_digit(lower[i - 1])) ? 1 : 0;
  const std::string word(lower.begin(), std::ranges::find_if_not(lower, is_letter));
  return numbers > 1 || month_named(word) != 0 || is_weekday(word);
}

void Timeline::add(std::string_view text, const Origin &origin)
{
  const auto fail = [&](const char *problem) { throw InputError(origin, quote(text) + problem); };
  const std::optional<Moment> moment = parse_moment(text);
  if (!moment)
    fail(" is not a valid date or time\nWrite it as 2026-12-24 13:30:00.");
  const bool is_first = !first_;
  if (is_first)
    first_ = moment;
  if (moment->has_date != first_->has_date)
    fail(" and the first row must both have a date, or neither");
  if (moment->zone != first_->zone)
    fail(" does not have the time zone of the first row\nGive every row an offset, such as "
         "+01:00, or none.");

  for (std::size_t order = 0; order < seconds_.size(); ++order) {
    if (!moment->days[order] || (!is_first && seconds_[order].empty())) {
      seconds_[order].clear();
      continue;
    }
    const auto days = static_cast<double>(*moment->days[order] - *first_->days[order]);
    const auto rest = static_cast<double>(moment->nanoseconds - first_->nanoseconds);
    seconds_[order].push_back((86'400 * days * one_second + rest) / one_second);
  }
  if (std::ranges::all_of(seconds_, &std::vector<double>::empty))
    fail(" has its day, month and year in another order than the rows above\nWrite the dates as "
         "2026-12-24.");
  for (std::size_t order = 0; order < seconds_.size(); ++order) {
    const std::vector<double> &own = seconds_[order];
    const std::vector<double> &next = seconds_[(order + 1) % seconds_.size()];
    if (!disputes_[order] && !own.empty() && !next.empty() && own.back() != next.back())
      disputes_[order] = {std::string(text), origin};
  }
}

std::vector<double> Timeline::seconds() const
{
  for (std::size_t order = 0; order < seconds_.size(); ++order)
    if (const auto &dispute = disputes_[order];
        dispute && !seconds_[order].empty() && !seconds_[(order + 1) % seconds_.size()].empty())
      throw InputError(dispute->second, quote(dispute->first) +
                                            " is ambiguous: no row shows the order of day, month "
                                            "and year\nWrite the dates as 2026-12-24.");
  return std::ranges::max(seconds_, {}, &std::vector<double>::size);
}

} // namespace mrock::csv
