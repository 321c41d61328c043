package io.sluice.api;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Describes the method that a {@link Request} record calls. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface ApiMethod {
  /** Its name in JSON-RPC. */
  String name();

  String summary();

  /** The scopes that allow it, besides {@link Scope#ADMIN}. */
  Scope[] scopes() default {};

  /** Whether a call that got no answer may simply be repeated. See also {@link MovesFunds}. */
  boolean harmlessTwice() default false;

  /** Parameters of Vector's engine, which the method takes and does not read. */
  String[] ignores() default {};
}
