package io.sluice.api.message;

import io.sluice.api.mapping.Digits;
import java.util.List;

/** Some messages, oldest first, and the cursor to go on from. */
public record MessagePage(@Digits long cursor, List<MessageInfo> messages) {}
