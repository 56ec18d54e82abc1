// Each panel joins the page as it is imported.

import "./keys.js";
import "./panels/auctions.js";
import "./panels/book.js";
import "./panels/faults.js";
import "./panels/header.js";
import "./panels/market.js";
import "./panels/messages.js";
import "./panels/sessions.js";
import "./panels/ticket.js";
import "./panels/trades.js";
import { startPolling } from "./poll.js";

startPolling();
