// The words by which forms name things, in the web's most used languages. They are matched against `plain` text, so
// they have no accents (й is и), and a space in them also matches none.
import type { Role } from "../messages.ts";

const words = (source: string) => new RegExp(source.replaceAll(" ", " ?"));

/** What a field's own words say. `other` is something that Coffer has no value for. */
export type Meaning = Exclude<Role, "new-password"> | "other" | "search" | "day" | "month" | "year";

const PASSWORD = words(
  "pass (word|wort|phrase|code|wd)|\\b(pass|pw|psw|pin)\\b|pwd|pswd|kennwort|mot de passe|\\bmdp|contrasena|\\bclave|senha|wachtwoord|losenord|passord|adgangskode|salasana|has[lł]o|heslo|jelszo|parol|sifre|lozinka|парол|密[码碼]|パスワード|비밀 번호|mat khau|sandi|كلمة|رمز عبور|סיסמ|รหัสผ่าน",
);
const USERNAME = words(
  "user|usr|\\buname|\\buid|log (in|on)|sign in|nick|screen name|\\b(handle|alias|pseudo)\\b|identif|(account|acct|member(ship)?|customer|client|subscriber|employee|student|online|access|net) (id|name|n[ou]|code)|benutzer|anmeldename|kennung|kunden n|utilisateur|usuario|utente|utiliz|gebruiker|anvandar|bruker|bruger|kayttaja|uzytkownik|uzivatel|felhasznalo|kullanici|kullanıcı|korisn|логин|пользовател|користувач|用[户戶]|[账帐帳][号號户戶]|ユーザ|アカウント|ログイン|아이디|pengguna|dang nhap|المستخدم|کاربری|משתמש|ผู้ใช้",
);
const EMAIL = words(
  "e mail|\\bmail\\b|@|courriel|correo|e post|sahkoposti|почт|пошт|[邮郵][箱件]|メール|이메일|بريد|ایمیل|אימייל|อีเมล",
);

/** The first that matches counts, so the specific come before the general. */
export const MEANINGS: [Meaning, RegExp][] = [
  [
    "search",
    words("search|^q$|query|keyword|\\bsuch|recherch|busca|pesquis|\\bcerca|zoek|szukaj|поиск|搜索|検索|검색"),
  ],
  [
    "other",
    words(
      "captcha|coupon|promo|voucher|discount|gift|referr|invit|gutschein|honey pot|leave (this|blank|empty)|question|answer|\\bhint|comment|message|subject|amount|quantity|\\bssn|social security|\\b(tax|vat|iban|fax|ext|extension|suffix|gender|language|currency|website|routing|instructions?)\\b|maiden|passport|(characters|text|code) (in|from) the (image|picture)|(dial(ing)?|calling|area) code|phone (prefix|country|type)|картинк|图形",
    ),
  ],
  [
    "card-code",
    words(
      "\\b(cv[vcn]|csc|ccv|cid)|cv[vc]\\b|card (security|verification|code)|cryptogramme|pruf (nummer|ziffer)|セキュリティコード",
    ),
  ],
  [
    "code",
    words(
      "\\b[th]?otp|one time|\\b(2|two) (fa|factor|step)|\\b[mt]fa\\b|authenticator|(verif\\w*|auth\\w*|confirm\\w*|sms|login|digit|security|sicherheits|bestatigungs) (code|token|pin)|cod(e|igo|ice) (de|di) (verif|segur|secur|sicur|confirm)|einmal|код подтвержд|[验驗][证證][码碼]|(認証|確認)コード|인증 (번호|코드)",
    ),
  ],
  [
    "card-name",
    words(
      "holder|name (as .*)?on (the |your )?(credit )?card|\\b(card|cc) (full |owner )?name|card owner|inhaber|titulaire|titular|intestatario|名義|持卡人",
    ),
  ],
  ["card-brand", words("\\b(card|cc) (type|brand)|kartentyp|type de carte")],
  [
    "card-expiry",
    words(
      "expir|\\bexp\\b|exp (date|mo|y)|cc exp|valid (thru|until|to)|^mm (yy|aa|jj)|gultig|ablauf|validade|validite|venc|caduc|scadenza|verval|срок|有効期限|有效期|유효 기간",
    ),
  ],
  [
    "card-number",
    words(
      "(card|\\bcc) n(um|o\\b|r)|(credit|debit) card$|^(card|pan)$|karten n|numero (de |di |do |della )?(la )?(cart|tarjeta)|kaartnummer|kortnummer|numer karty|номер карты|カード番号|[卡][号號]|카드 번호",
    ),
  ],
  [
    "born",
    words("birth|\\b(dob|bday|born)|geburt|naissance|nacimiento|nasci|geboorte|urodz|рожден|生年月日|生日|생년"),
  ],
  ["password", PASSWORD],
  ["email", EMAIL],
  [
    "phone",
    words(
      "phone|mobil|\\b(tel|cell|handy|gsm)\\b|telefo|celular|movil|portable|puhelin|телефон|手[机機]|[电電][话話]|携帯|전화|휴대|هاتف|טלפון",
    ),
  ],
  [
    "name",
    words("full name|first (name )?(and|&)? last|nom complet|nombre completo|nome completo|vor und nach|фио|姓名|氏名"),
  ],
  [
    "first-name",
    words(
      "(first|given|fore|\\bf) name|name first|^first$|vorname|prenom|voornaam|fornamn|fornavn|etunimi|\\bimie|^имя$|^名$",
    ),
  ],
  ["middle-name", words("middle|^mi$|\\bm name|отчество")],
  [
    "last-name",
    words(
      "(last|family|sur|\\bl) name|name last|^last$|nachname|nom de famille|apellido|cognome|sobrenome|achternaam|efternam|etternavn|sukunimi|nazwisko|prijmeni|soyad|фамилия|^姓$",
    ),
  ],
  [
    "company",
    words(
      "company|organi[sz]ation|business name|employer|firma|societe|entreprise|empresa|azienda|bedrijf|компани|公司|会社",
    ),
  ],
  [
    "postal-code",
    words(
      "zip|post (al|code|nummer|leitzahl)|\\b(plz|cep|cap|psc)\\b|pin code$|pocztow|индекс|郵便番号|邮编|邮政|우편",
    ),
  ],
  [
    "street-2",
    words(
      "(addr(ess?e?)?|street|line) [23]|\\b(apt|apartment|suite|unit|flat|floor)\\b|adress zusatz|complement|квартира|建物",
    ),
  ],
  ["country", words("country|\\b(land|pays|pais|paese|kraj|ulke)\\b|nazione|страна|国家|^国$|국가")],
  [
    "city",
    words(
      "city|town|locality|suburb|\\b(stadt|ort|ville|stad)\\b|wohnort|ciudad|cidade|citta|plaats|miasto|город|城市|市区",
    ),
  ],
  ["state", words("\\bstate\\b|provinc|region|county|territory|prefecture|bundesland|\\bestado|област|都道府県|省")],
  ["username", USERNAME],
  [
    "street",
    words(
      "addr|adres|street|\\bline 1|stra(ss|ß)e|\\brue\\b|direccion|calle|endereco|indirizzo|straat|ulica|адрес|улица|地址|住所|주소",
    ),
  ],
  ["month", words("month|^mm$|monat|\\b(mois|mes|mese|maand)\\b|месяц|^[月월]$")],
  ["year", words("year|^(yy|aa|jj)+$|jahr|\\b(annee|ann?o|jaar)\\b|^(год|年|년)$")],
  ["day", words("\\b(day|tag|jour|dia|giorno|dag)\\b|^(dd|день|日|일)$")],
  ["title", words("salutation|honorific|^title$|name prefix|anrede|civilite")],
  ["name", words("\\b(name|nom|nombre|nome|naam|namn|navn)\\b|имя|名前|이름")],
  ["code", words("\\b(code|codigo|codice|kod|token)\\b|код|コード")],
];

export const CURRENT = words(
  "current|\\b(old|cur|curr|existing|previous|original|alte?s?|oud)\\b|old p|aktuell|bisherig|actu[ae]l|ancien|atual|attuale|huidig|стар|текущ|現在|[旧原]密|当前|현재",
);
export const NEW = words(
  "\\bnew|creat|choose|\\bset\\b|\\bneu|nouveau|nuev[ao]|\\bn[u]?ov[ao]|nieuw|\\bnytt?\\b|\\bnowe|нов|придума|新|새",
);
export const REPEATED = words(
  "confirm|repeat|\\bre (type|enter|pass)|again|verif|wiederhol|bestatig|repet|repit|conferm|ripeti|herhaal|bevestig|bekraft|powtorz|повтор|подтвер|確認|确认|확인",
);

export const SIGN_IN = words(
  "(log|sign) (in|on)\\b|login|signin|authenticat|anmeld|einlog|connexion|connecter|identifi|iniciar? (de )?se[s]|\\bentrar|ingres|acced|acess|accesso|inlog|logg?a? [ip]n|log ind|kirjaudu|zaloguj|logowanie|prihlas|belep|bejelentkez|giri[s]|autentific|воити|вход|увіити|вхід|авториз|登[录錄入陆]|ログイン|サインイン|로그인|masuk|dang nhap|دخول|ورود|התחבר|כניסה|เข้าสู่ระบบ",
);
export const SIGN_UP = words(
  "sign up|regist|\\breg\\b|creat|\\bjoin|enrol|get started|new (account|customer|user|member)|free trial|erstell|inscri|\\bcre[ea]r?\\b|\\bcriar|cadastr|iscriv|aanmaken|skapa|opp?ret|rejestr|kayıt|регистр|создать|реєстр|注册|註冊|登録|作成|가입|daftar|dang ky|إنشاء|הרשמה|สมัคร",
);
export const CHANGE = words(
  "(change|update|reset|set|new|save) (your |my |a )?(new )?password|password (change|reset|update)|andern|modifi|cambia|alterar|wijzig|zmien|изменить|сменить|変更|修改|변경",
);
/** Said around a login, and seldom elsewhere. */
export const RETURNING = words(
  "forg[eo]t|remember|keep me|stay (signed|logged)|lost (your )?pass|trouble|vergessen|angemeldet bleiben|oublie|souvenir|olvid|recordar|recuerd|esquec|lembr|dimentic|ricord|vergeten|glomt|glemt|zapomn|pamiet|unuttum|забыл|запомн|忘[记記れ]|찾기",
);
export const MAILING = words("newsletter|subscri|mailing list|abonn|suscri|подпис|[订訂][阅閱]|購読|contact|kontakt");
const PROCEED = words(
  "submit|continu|next|send|save|verify|confirm|\\b(go|ok|pay|enter)\\b|order|search|weiter|suivant|valider|siguiente|enviar|avanti|volgende|dalej|далее|продолж|次へ|下一步|다음",
);
/** A button near a form that does not send it. */
const ASIDE = words(
  "\\b(show|hide|toggle|reveal|cancel|close|back|clear|help|resend)\\b|forg[eo]t|google|facebook|apple|twitter|microsoft|github|linked in|\\bsso\\b|passkey|anzeigen|vergessen|afficher|oublie|mostra|olvid",
);

export const isAside = (text: string) => ASIDE.test(text);

export const isAction = (text: string) =>
  !isAside(text) && [SIGN_IN, SIGN_UP, CHANGE, MAILING, PROCEED].some((pattern) => pattern.test(text));

export const namesAccount = (text: string) => USERNAME.test(text) || /\b(id|account|konto|compte|cuenta)\b/.test(text);
