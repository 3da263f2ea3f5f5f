#pragma once

#include "parallel/communicator.h"

namespace mrock {

/// Puts questions to other processes, and returns the answers in the order of the questions.
///
/// Question i is `question(i)`, and goes to the process `rank_of(i)`. Each process calls `answer`
/// once, with all questions that it has got in the order of their senders, and that returns a
/// vector with an answer to each. Collective.
template <typename QuestionOf, typename RankOf, typename Answering>
auto inquire(const Communicator &processes, std::size_t count, const QuestionOf &question,
             const RankOf &rank_of, const Answering &answer)
{
  using Questions = std::vector<std::invoke_result_t<QuestionOf, std::size_t>>;
  using Answers = std::invoke_result_t<Answering, const Questions &>;
  std::vector<int> ranks(count);
  std::vector<Questions> lists(processes.count());
  for (std::size_t i = 0; i < count; ++i)
    lists[ranks[i] = rank_of(i)].push_back(question(i));

  Questions received;
  std::vector<std::size_t> starts{0};
  for (Questions &list : processes.exchange(std::move(lists))) {
    received.insert(received.end(), list.begin(), list.end());
    starts.push_back(received.size());
    list = Questions();
  }
  Answers answers = answer(std::exchange(received, {}));

  std::vector<Answers> replies(processes.count());
  for (std::size_t sender = 0; sender < replies.size(); ++sender)
    replies[sender].assign(answers.begin() + starts[sender], answers.begin() + starts[sender + 1]);
  replies = processes.exchange(std::move(replies));
  answers.resize(count);
  std::vector<std::size_t> next(replies.size(), 0);
  for (std::size_t i = 0; i < count; ++i)
    answers[i] = replies[ranks[i]][next[ranks[i]]++];
  return answers;
}

} // namespace mrock
