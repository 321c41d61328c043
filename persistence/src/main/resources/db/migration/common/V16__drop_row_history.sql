-- Version 15, which is in Java, has moved their rows.
DROP TABLE token_charge;
DROP TABLE payment;
DROP TABLE invoice;
DROP TABLE event;
