package io.sluice.it.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Asks today's node what a release's was asked. It must say all that the release said, and may add
 * fields and later events.
 *
 * @param excused the fields that the changelog names
 */
record AnswerCheck(Set<String> excused) {
  private static final String EVENTS = "events_list.result.events";
  private static final String LAST_CURSOR = "events_list.result.cursor";

  void repeat(NodeApi node, List<Notes.Answer> answers) {
    assertThat(answers).isNotEmpty();
    for (Notes.Answer answer : answers) {
      JsonNode today = node.client().call(answer.method(), answer.params());
      assertThat(differences(answer.method() + ".result", answer.result(), today))
          .as("%s of %s", answer.method(), node.home().getFileName())
          .isEmpty();
    }
  }

  List<String> differences(String name, JsonNode released, JsonNode today) {
    List<String> found = new ArrayList<>();
    if (name.equals(LAST_CURSOR) || (today.isMissingNode() && excused.contains(name))) {
      return found;
    }
    if (released.isObject() && today.isObject()) {
      released.forEachEntry(
          (field, value) ->
              found.addAll(differences(name + "." + field, value, today.path(field))));
    } else if (released.isArray() && today.isArray()) {
      if (released.size() > today.size()
          || (released.size() < today.size() && !name.equals(EVENTS))) {
        return List.of(name + " had " + released.size() + " items, and has " + today.size());
      }
      for (int i = 0; i < released.size(); i++) {
        found.addAll(differences(name, released.get(i), today.get(i)));
      }
    } else if (!released.equals(today)) {
      found.add(
          name + " was " + released + ", and is " + (today.isMissingNode() ? "missing" : today));
    }
    return found;
  }
}
