//! What a room is used for, by its name, and how many m² that gives each person.

use wildmatch::WildMatch;

pub struct Use {
    pub name: &'static str,
    /// In m² for each person.
    pub load_factor: f64,
    /// Words in English, German, French, Dutch, Spanish and Russian, in lower case. `*` matches any
    /// letters.
    words: &'static str,
}

const LIFT: &str = "lift lifts elev elevator* *aufzug* fahrstuhl ascenseur ascensor лифт*";
/// These make a room one of `service` only if no other word gives it a use, since an `electronics
/// classroom` or a `roof restaurant` is full of people.
const PLANT: &str = "mech* elec* plant utility *technik* roof dach toit* dak";

/// For a room whose name says nothing. It is taken as an office.
pub const OTHER: Use = Use { name: "other", load_factor: 6.0, words: "" };

/// The first that has a word of the name counts, so `office storage` is storage. Each factor is
/// from Table D1 of England's Approved Document B, or from Table 1004.5 of the International
/// Building Code.
const USES: [Use; 12] = [
    Use {
        name: "circulation",
        load_factor: f64::INFINITY,
        words: "corridor* hallway* stair* landing vest vestibule circulation *flur *treppe* windfang diele couloir* \
                escalier* dégagement gang trap overloop pasillo escalera коридор лестни* тамбур",
    },
    Use {
        name: "service",
        load_factor: f64::INFINITY,
        words: "wc toilet* restroom* rr bath bathroom* shower* shaft chase riser void plenum jan janitor* \
                bad *dusche* *schacht* sanitaire* gaine badkamer baño aseo* санузел ванная",
    },
    Use {
        name: "storage",
        load_factor: 30.0,
        words: "stor storage store stores storeroom closet archive* garage parking attic *lager* abstell* *keller* archiv \
                dachboden *garage stockage réserve cave berging almacén кладов* склад",
    },
    Use { name: "standing", load_factor: 0.5, words: "bar dance* disco* standing tanz* бар" },
    Use {
        name: "assembly",
        load_factor: 0.65,
        words: "auditori* theat* assembly lecture cinema hörsaal aula amphithéâtre зрительн*",
    },
    Use {
        name: "meeting",
        load_factor: 1.0,
        words: "meeting conference conf dining restaurant cafe* café* canteen break waiting besprechung* konferenz* \
                kantine mensa réunion vergader* reunión переговорн* столовая",
    },
    Use {
        name: "classroom",
        load_factor: 1.86,
        words: "class* seminar* training klasse* schulung* klas класс аудитория",
    },
    Use {
        name: "shop",
        load_factor: 5.6,
        words: "shop retail sales laden verkauf* boutique magasin winkel tienda магазин",
    },
    Use {
        name: "kitchen",
        load_factor: 7.0,
        words: "kitchen* *küche *kueche cuisine keuken cocina кухня",
    },
    Use {
        name: "dwelling",
        load_factor: 8.0,
        words: "bed bedroom* living apartment schlaf* wohn* kinder* chambre séjour salon slaapkamer woonkamer dormitorio \
                спальня гостиная комната",
    },
    Use {
        name: "office",
        load_factor: 6.0,
        words: "office* *büro* *buero* bureau* kantoor oficina despacho офис кабинет",
    },
    OTHER,
];

fn has_a_word(name: &str, words: &str) -> bool {
    let name = name.to_lowercase();
    let own = Vec::from_iter(name.split(|it: char| !it.is_alphabetic()));
    words.split_whitespace().map(WildMatch::new).any(|word| own.iter().any(|it| word.matches(it)))
}

pub fn is_a_lift(name: &str) -> bool {
    has_a_word(name, LIFT) && !has_a_word(name, "lobby *vorraum machine* eq hall")
}

pub fn names() -> impl Iterator<Item = &'static str> {
    USES.iter().map(|it| it.name)
}

/// Whether one of the user's keys is the name of a room, with or without what follows, such as its
/// number.
pub fn names_room(key: &str, room: &str) -> bool {
    !names().any(|it| it == key)
        && [key.to_owned(), format!("{key} *")]
            .iter()
            .any(|it| WildMatch::new(&it.to_lowercase()).matches(&room.to_lowercase()))
}

/// The use of a room, and its load factor. The user's factors, `own`, override the usual ones.
pub fn of<'a>(room: &str, own: &'a [(String, f64)]) -> (&'a str, f64) {
    if let Some((key, factor)) = own.iter().find(|it| names_room(&it.0, room)) {
        return (key, *factor);
    }
    let usual = if is_a_lift(room) {
        Some(&USES[1])
    } else {
        let named = USES.iter().find(|it| has_a_word(room, it.words));
        named.or(has_a_word(room, PLANT).then_some(&USES[1]))
    };
    let Use { name, load_factor, .. } = usual.unwrap_or(&OTHER);
    (name, own.iter().find(|it| it.0 == *name).map_or(*load_factor, |it| it.1))
}
